#include "linalg/cholmod_hooks.h"

#include <cstdlib>

#include "linalg/blas.hpp"
#include "linalg/cholmod_call.hpp"

namespace blas = coneprog::blas;
using coneprog::CholmodCall;
using coneprog::InterruptibleScope;

namespace {

template <class Allocate>
void* allocateInCall(const Allocate& allocate) {
  CholmodCall* call = CholmodCall::current();
  if (call == nullptr) return allocate();
  call->prepareToAllocate();
  return call->adopt(allocate());
}

}  // namespace

void* coneprogMalloc(size_t bytes) {
  void* block = allocateInCall([=] { return std::malloc(bytes); });
  coneprog::adviseHugePages(block, bytes);
  return block;
}

void* coneprogCalloc(size_t count, size_t bytes) {
  return allocateInCall([=] { return std::calloc(count, bytes); });
}

void* coneprogRealloc(void* block, size_t bytes) {
  CholmodCall* call = CholmodCall::current();
  if (call == nullptr) return std::realloc(block, bytes);
  call->prepareToAllocate();
  call->forget(block);
  void* moved = std::realloc(block, bytes);
  if (moved == nullptr) std::free(block);
  return call->adopt(moved);
}

void coneprogFree(void* block) {
  if (CholmodCall* call = CholmodCall::current()) call->forget(block);
  std::free(block);
}

void coneprogMultiplyABt(int m, int n, int k, double factor, const double* a, int lda,
                         const double* b, int ldb, double keep, double* c, int ldc) {
  blas::multiplyABt(m, n, k, factor, {a, lda}, {b, ldb}, keep, {c, ldc},
                    InterruptibleScope::deadline());
}

void coneprogMultiplyAAt(int n, int k, double factor, const double* a, int lda, double keep,
                         double* c, int ldc) {
  blas::multiplyAAt(n, k, factor, {a, lda}, keep, {c, ldc}, InterruptibleScope::deadline());
}

void coneprogDivideByLt(int m, int n, const double* l, int ldl, double* b, int ldb) {
  blas::divideByLt(m, n, {l, ldl}, {b, ldb}, InterruptibleScope::deadline());
}

void coneprogSubtractAx(bool transposed, int m, int n, const double* a, int lda, const double* x,
                        double* y) {
  (transposed ? blas::subtractAtx : blas::subtractAx)(m, n, {a, lda}, x, y);
}

void coneprogSolveL(bool transposed, int n, const double* l, int ldl, double* x) {
  (transposed ? blas::solveLt : blas::solveL)(n, {l, ldl}, x);
}

int coneprogFactorCholesky(int n, double* a, int lda) {
  const int factored = blas::factorLeadingColumns(n, {a, lda}, InterruptibleScope::deadline());
  return factored == n ? 0 : factored + 1;
}
