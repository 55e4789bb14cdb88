// The build includes this first in each of SuiteSparse's files, which sends their calls of BLAS to
// linalg/blas.hpp, and their allocations through linalg/cholmod_call.hpp.
//
// Of BLAS, only what the solver uses is served: real doubles, and one right-hand side. Any other
// call clears `blas_ok`. CHOLMOD then goes on as if it had been made, so its caller must check.
#pragma once

// Included before CHOLMOD asks for its own definitions of the macros, so that it gets none.
#include <SuiteSparse_config.h>

#ifdef __cplusplus
extern "C" {
#endif
void* coneprogMalloc(size_t bytes);
void* coneprogCalloc(size_t count, size_t bytes);
void* coneprogRealloc(void* block, size_t bytes);
void coneprogFree(void* block);

void coneprogMultiplyABt(int m, int n, int k, double factor, const double* a, int lda,
                         const double* b, int ldb, double keep, double* c, int ldc);
void coneprogMultiplyAAt(int n, int k, double factor, const double* a, int lda, double keep,
                         double* c, int ldc);
void coneprogDivideByLt(int m, int n, const double* l, int ldl, double* b, int ldb);
void coneprogSubtractAx(bool transposed, int m, int n, const double* a, int lda, const double* x,
                        double* y);
void coneprogSolveL(bool transposed, int n, const double* l, int ldl, double* x);
/// As LAPACK's `info`: 0, or the number from 1 of the first pivot that is not positive.
int coneprogFactorCholesky(int n, double* a, int lda);
#ifdef __cplusplus
}
#endif

#ifndef __cplusplus
#define malloc coneprogMalloc
#define calloc coneprogCalloc
#define realloc coneprogRealloc
#define free coneprogFree
#endif

#define CONEPROG_SERVE_IF(condition, call, ok) ((condition) ? (call) : (void)((ok) = false))

#define SUITESPARSE_BLAS_dgemm(transA, transB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, ok) \
  CONEPROG_SERVE_IF(*(transA) == 'N' && *(transB) == 'C',                                        \
                    coneprogMultiplyABt(m, n, k, *(alpha), a, lda, b, ldb, *(beta), c, ldc), ok)
#define SUITESPARSE_BLAS_dsyrk(uplo, trans, n, k, alpha, a, lda, beta, c, ldc, ok) \
  CONEPROG_SERVE_IF(*(uplo) == 'L' && *(trans) == 'N',                             \
                    coneprogMultiplyAAt(n, k, *(alpha), a, lda, *(beta), c, ldc), ok)
#define SUITESPARSE_BLAS_dtrsm(side, uplo, trans, diag, m, n, alpha, a, lda, b, ldb, ok)      \
  CONEPROG_SERVE_IF(                                                                          \
      *(side) == 'R' && *(uplo) == 'L' && *(trans) == 'C' && *(diag) == 'N' && *(alpha) == 1, \
      coneprogDivideByLt(m, n, a, lda, b, ldb), ok)
#define SUITESPARSE_BLAS_dgemv(trans, m, n, alpha, a, lda, x, incx, beta, y, incy, ok) \
  CONEPROG_SERVE_IF(*(alpha) == -1 && *(beta) == 1 && (incx) == 1 && (incy) == 1,      \
                    coneprogSubtractAx(*(trans) != 'N', m, n, a, lda, x, y), ok)
#define SUITESPARSE_BLAS_dtrsv(uplo, trans, diag, n, a, lda, x, incx, ok) \
  CONEPROG_SERVE_IF(*(uplo) == 'L' && *(diag) == 'N' && (incx) == 1,      \
                    coneprogSolveL(*(trans) != 'N', n, a, lda, x), ok)
#define SUITESPARSE_LAPACK_dpotrf(uplo, n, a, lda, info, ok) \
  CONEPROG_SERVE_IF(*(uplo) == 'L', (void)((info) = coneprogFactorCholesky(n, a, lda)), ok)

#define CONEPROG_REFUSE(...) (Common->blas_ok = false)
#define SUITESPARSE_BLAS_sgemm CONEPROG_REFUSE
#define SUITESPARSE_BLAS_sgemv CONEPROG_REFUSE
#define SUITESPARSE_BLAS_ssyrk CONEPROG_REFUSE
#define SUITESPARSE_BLAS_strsm CONEPROG_REFUSE
#define SUITESPARSE_BLAS_strsv CONEPROG_REFUSE
#define SUITESPARSE_LAPACK_spotrf CONEPROG_REFUSE
#define SUITESPARSE_BLAS_cgemm CONEPROG_REFUSE
#define SUITESPARSE_BLAS_cgemv CONEPROG_REFUSE
#define SUITESPARSE_BLAS_cherk CONEPROG_REFUSE
#define SUITESPARSE_BLAS_ctrsm CONEPROG_REFUSE
#define SUITESPARSE_BLAS_ctrsv CONEPROG_REFUSE
#define SUITESPARSE_LAPACK_cpotrf CONEPROG_REFUSE
#define SUITESPARSE_BLAS_zgemm CONEPROG_REFUSE
#define SUITESPARSE_BLAS_zgemv CONEPROG_REFUSE
#define SUITESPARSE_BLAS_zherk CONEPROG_REFUSE
#define SUITESPARSE_BLAS_ztrsm CONEPROG_REFUSE
#define SUITESPARSE_BLAS_ztrsv CONEPROG_REFUSE
#define SUITESPARSE_LAPACK_zpotrf CONEPROG_REFUSE
