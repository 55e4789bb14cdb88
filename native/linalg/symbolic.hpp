// A symmetric matrix is given by its lower triangle, column by column, with the diagonal first.
#pragma once

#include "linalg/sparse.hpp"
#include "support/memory_budget.hpp"

namespace coneprog {

/// A fill-reducing order, and the shape of the factor in that order.
struct Symbolic {
  Indices order;        ///< order[k] is the k-th pivot.
  Indices firstColumn;  ///< Of each supernode, in postorder, and one past the last.
  Pattern rows;         ///< Of each supernode, increasing, so its own columns come first.
  double entries = 0;
  double flops = 0;
};

/// Whether a matrix is so small, or so full, that its factor is best held as a dense one.
bool isDense(const Pattern& lower);

/// The shape of the factor. The result's order is equivalent to the given one. Refuses a factor
/// that would not fit in memory, before its shape takes a fraction of that.
Symbolic analyse(const Pattern& lower, Indices order, MemoryBudget& memory);

}  // namespace coneprog
