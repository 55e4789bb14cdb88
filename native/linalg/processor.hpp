#pragma once

#if defined(__GNUC__) && defined(__x86_64__)
#define CONEPROG_CHOOSES_VECTORS
#endif

namespace coneprog {

/// Sets of vector instructions, each of which includes those before it. Every processor of the
/// target has the baseline: SSE2 on x64, and NEON on arm64. Avx2 includes FMA.
enum class VectorSet { Baseline, Avx2, Avx512 };

VectorSet detectVectorSet();

/// The widest set that both the processor and the operating system support.
inline VectorSet widestVectorSet() {
  static const VectorSet widest = detectVectorSet();
  return widest;
}

}  // namespace coneprog
