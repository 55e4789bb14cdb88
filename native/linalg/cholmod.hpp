// CHOLMOD: orderings, symbolic analysis and sparse Cholesky factors.
// A symmetric matrix is given by its lower triangle, column by column, with the diagonal first.
#pragma once

#include <memory>

#include "linalg/minimum_fill.hpp"
#include "linalg/sparse.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// A fill-reducing order, and the shape of the factor in that order.
struct Symbolic {
  Indices order;        ///< order[k] is the k-th pivot.
  Indices firstColumn;  ///< Of each supernode, and one past the last.
  Pattern rows;         ///< Of each supernode, increasing, so its own columns come first.
  double entries = 0;
  double flops = 0;
};

/// Whether a matrix is so small, or so full, that its factor is best held as a dense one.
bool isDense(const Pattern& lower);

/// Nested dissection, with separators from METIS.
Ordering orderByDissection(const Pattern& lower);

/// The shape of the factor. The result's order is equivalent to the given one.
Symbolic analyse(const Pattern& lower, Indices order);

/// A flop of CHOLMOD's simplicial method takes as long as this many of a matrix product.
inline constexpr double kSimplicialSlowness = 10;

enum class Definiteness { Positive, Quasi };

/// CHOLMOD's factor L Σ L', where Σ is the identity unless the matrix is quasi-definite. Only its
/// simplicial method can do the latter, and that is slow where the factor is dense.
class SparseCholesky {
 public:
  /// Analyses the pattern, and replaces `order` by an equivalent one. All that follows is in that.
  SparseCholesky(const Pattern& lower, Indices& order, Definiteness kind, MemoryBudget& memory);
  ~SparseCholesky();
  SparseCholesky(const SparseCholesky&) = delete;
  SparseCholesky& operator=(const SparseCholesky&) = delete;

  /// Factors up to the first pivot that is zero, or is negative in a positive definite matrix.
  /// Returns how many came before that, or the order of the matrix.
  Index factorLeadingColumns(const Pattern& lower, const Reals& values, const Deadline& deadline);
  /// Returns false if there is such a pivot.
  bool factor(const Pattern& lower, const Reals& values, const Deadline& deadline) {
    return factorLeadingColumns(lower, values, deadline) == lower.size();
  }
  /// x = L⁻¹x, and x = L⁻ᵀΣ x.
  void solveLower(double* x);
  void solveUpper(double* x);
  /// The squares of the diagonal of L.
  void pivots(Reals& out) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace coneprog
