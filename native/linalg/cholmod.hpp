// CHOLMOD: nested dissection and symbolic analysis.
// A symmetric matrix is given by its lower triangle, column by column, with the diagonal first.
#pragma once

#include "linalg/sparse.hpp"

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

/// Nested dissection, with separators from METIS. Returns each unknown's height in the tree of
/// separators, which is 0 in the parts that they leave.
Indices dissect(const Pattern& lower);

/// The shape of the factor. The result's order is equivalent to the given one.
Symbolic analyse(const Pattern& lower, Indices order);

}  // namespace coneprog
