#include "linalg/processor.hpp"

#ifdef CONEPROG_CHOOSES_VECTORS
#include <cpuid.h>
#endif

namespace coneprog {

// __builtin_cpu_supports would need a run-time library that the cross-compiler lacks.
VectorSet detectVectorSet() {
#ifdef CONEPROG_CHOOSES_VECTORS
  // Bits of XCR0, which say that the system saves these registers when it switches threads.
  constexpr unsigned kSavesYmm = 0x06;
  constexpr unsigned kSavesZmm = 0xe6;
  const auto has = [](unsigned word, unsigned bits) { return (word & bits) == bits; };
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 || !has(ecx, bit_OSXSAVE | bit_AVX | bit_FMA))
    return VectorSet::Baseline;
  unsigned saved = 0;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
  if (!has(saved, kSavesYmm) || __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) == 0 ||
      !has(ebx, bit_AVX2))
    return VectorSet::Baseline;
  return has(saved, kSavesZmm) && has(ebx, bit_AVX512F) ? VectorSet::Avx512 : VectorSet::Avx2;
#else
  return VectorSet::Baseline;
#endif
}

}  // namespace coneprog
