#include "linalg/cholmod_blas.h"

#include "linalg/blas.hpp"

namespace blas = coneprog::blas;

void coneprogMultiplyABt(int m, int n, int k, double factor, const double* a, int lda,
                         const double* b, int ldb, double keep, double* c, int ldc) {
  blas::multiplyABt(m, n, k, factor, {a, lda}, {b, ldb}, keep, {c, ldc});
}

void coneprogMultiplyAAt(int n, int k, double factor, const double* a, int lda, double keep,
                         double* c, int ldc) {
  blas::multiplyAAt(n, k, factor, {a, lda}, keep, {c, ldc});
}

void coneprogDivideByLt(int m, int n, const double* l, int ldl, double* b, int ldb) {
  blas::divideByLt(m, n, {l, ldl}, {b, ldb});
}

void coneprogSubtractAx(bool transposed, int m, int n, const double* a, int lda, const double* x,
                        double* y) {
  (transposed ? blas::subtractAtx : blas::subtractAx)(m, n, {a, lda}, x, y);
}

void coneprogSolveL(bool transposed, int n, const double* l, int ldl, double* x) {
  (transposed ? blas::solveLt : blas::solveL)(n, {l, ldl}, x);
}

int coneprogFactorCholesky(int n, double* a, int lda) {
  const int factored = blas::factorLeadingColumns(n, {a, lda});
  return factored == n ? 0 : factored + 1;
}
