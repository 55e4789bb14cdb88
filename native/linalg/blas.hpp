// The few routines of BLAS and LAPACK that the solver and CHOLMOD need, on column-major blocks.
// Each runs on the calling thread, shares nothing with other threads, and needs no memory to
// succeed. Those that take a deadline throw Interrupted soon after it has passed.
#pragma once

#include <cstddef>

#include "support/clock.hpp"
#include "support/span.hpp"

namespace coneprog::blas {

/// A block within a column-major array.
template <class Number>
struct BlockOf {
  Number* data;
  Index stride;

  [[nodiscard]] Number* at(Index row, Index column) const {
    return data + row + static_cast<std::ptrdiff_t>(column) * stride;
  }
  /// The block whose first entry is (row, column).
  [[nodiscard]] BlockOf from(Index row, Index column) const { return {at(row, column), stride}; }
  operator BlockOf<const double>() const { return {data, stride}; }
};
using Input = BlockOf<const double>;
using Output = BlockOf<double>;

/// C = keep C + factor A B', where C is m×n and the inner size is k.
void multiplyABt(Index m, Index n, Index k, double factor, Input a, Input b, double keep, Output c,
                 const Deadline& deadline);

/// The same, but it leaves the entries above C's diagonal alone, and never throws.
void multiplyLowerABt(Index m, Index n, Index k, double factor, Input a, Input b, double keep,
                      Output c);

/// C = A'B, where C is m×n and the inner size is k.
void multiplyAtB(Index m, Index n, Index k, Input a, Input b, Output c, const Deadline& deadline);

/// The lower triangle of C = A'A, where A is k×n.
void gram(Index n, Index k, Input a, Output c, const Deadline& deadline);

/// The lower triangle of C = keep C + factor A A', where A is n×k.
void multiplyAAt(Index n, Index k, double factor, Input a, double keep, Output c,
                 const Deadline& deadline);

/// y −= A x and y −= A'x, where A is m×n.
void subtractAx(Index m, Index n, Input a, const double* x, double* y);
void subtractAtx(Index m, Index n, Input a, const double* x, double* y);

/// x = L⁻¹x and x = L⁻ᵀx, where L is n×n and lower triangular.
void solveL(Index n, Input l, double* x);
void solveLt(Index n, Input l, double* x);

/// B = B L⁻ᵀ, where B is m×n and L is lower triangular.
void divideByLt(Index m, Index n, Input l, Output b, const Deadline& deadline);

/// Overwrites the lower triangle of an n×n block by its Cholesky factor, up to the first pivot that
/// is not positive. Returns how many came before that, or n.
Index factorLeadingColumns(Index n, Output a, const Deadline& deadline);

/// Overwrites the lower triangle of an n×n matrix by its Cholesky factor, if it has one.
bool factorCholesky(Index n, double* matrix, const Deadline& deadline);
void solveCholesky(Index n, const double* factor, double* x);

/// Overwrites an n×n matrix by its LU factors, unless it is singular.
bool factorLu(Index n, double* matrix, Index* pivots, const Deadline& deadline);
void solveLu(Index n, const double* factors, const Index* pivots, double* x);

}  // namespace coneprog::blas
