#include "linalg/product.hpp"

#include <algorithm>
#include <memory>
#include <new>

#include "linalg/product_kernel.hpp"

#ifdef CONEPROG_CHOOSES_VECTORS
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace coneprog::blas {
namespace {

// Each tile leaves registers for one column of A and two entries of B. With none to spare, Clang
// would keep a sum in memory.

#ifdef __aarch64__
struct BaselineTile {
  using Register = float64x2_t;
  static constexpr Index kRegisters = 4;
  static constexpr Index kColumns = 6;
  static void addProduct(Register& sum, const Register& a, double b) {
    sum = vfmaq_n_f64(sum, a, b);
  }
};
#else
struct BaselineTile {
#ifdef __GNUC__
  using Register = double __attribute__((vector_size(2 * sizeof(double))));
#else
  using Register = double;
#endif
  static constexpr Index kRegisters = 2;
  static constexpr Index kColumns = 4;
  static void addProduct(Register& sum, const Register& a, double b) { sum += a * b; }
};
#endif

#ifdef CONEPROG_CHOOSES_VECTORS
#define CONEPROG_AVX2 __attribute__((target("avx2,fma")))
// These versions of Clang treat the 512-bit registers as a feature of their own.
#if defined(__clang__) && !defined(__apple_build_version__) && __clang_major__ >= 18 && \
    __clang_major__ <= 20
#define CONEPROG_AVX512 __attribute__((target("avx512f,evex512")))
#else
#define CONEPROG_AVX512 __attribute__((target("avx512f")))
#endif

struct Avx2Tile {
  using Register = double __attribute__((vector_size(4 * sizeof(double))));
  static constexpr Index kRegisters = 2;
  static constexpr Index kColumns = 6;
  CONEPROG_AVX2 static void addProduct(Register& sum, const Register& a, double b) {
    sum = _mm256_fmadd_pd(a, _mm256_set1_pd(b), sum);
  }
};

struct Avx512Tile {
  using Register = double __attribute__((vector_size(8 * sizeof(double))));
  static constexpr Index kRegisters = 3;
  static constexpr Index kColumns = 8;
  CONEPROG_AVX512 static void addProduct(Register& sum, const Register& a, double b) {
    sum = _mm512_fmadd_pd(a, _mm512_set1_pd(b), sum);
  }
};

[[gnu::flatten]] CONEPROG_AVX2 void multiplyByAvx2(const Product& product, Workspace* workspace) {
  ProductKernel<Avx2Tile>::run(product, workspace);
}

[[gnu::flatten]] CONEPROG_AVX512 void multiplyByAvx512(const Product& product,
                                                       Workspace* workspace) {
  ProductKernel<Avx512Tile>::run(product, workspace);
}
#endif

}  // namespace

void multiply(const Product& product, [[maybe_unused]] VectorSet vectors,
              Workspace* workspace) noexcept {
#ifdef CONEPROG_CHOOSES_VECTORS
  if (vectors == VectorSet::Avx512) return multiplyByAvx512(product, workspace);
  if (vectors == VectorSet::Avx2) return multiplyByAvx2(product, workspace);
#endif
  ProductKernel<BaselineTile>::run(product, workspace);
}

void multiply(const Product& product) noexcept {
  thread_local std::unique_ptr<Workspace> workspace;
  if (!workspace) workspace.reset(new (std::nothrow) Workspace);
  multiply(product, widestVectorSet(), workspace.get());
}

// The blocks are those that the kernel would pack anyway.
void multiply(const Product& whole, const Deadline& deadline) {
  for (Index p = 0; p == 0 || p < whole.k; p += Workspace::kInner) {
    for (Index j = 0; j < whole.n; j += Workspace::kColumns) {
      deadline.check();
      const Index i = whole.lowerOnly ? std::min(j, whole.m) : 0;
      multiply({whole.m - i, std::min(Workspace::kColumns, whole.n - j),
                std::min(Workspace::kInner, whole.k - p), whole.factor, whole.a.from(i, p),
                whole.b.from(j, p), p == 0 ? whole.keep : 1, whole.c + i + j * whole.stride,
                whole.stride, whole.lowerOnly});
    }
  }
}

}  // namespace coneprog::blas
