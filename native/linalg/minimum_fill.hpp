#pragma once

#include "linalg/sparse.hpp"

namespace coneprog {

/// A pivot order, and what a factorisation in that order costs.
struct Ordering {
  Indices order;  ///< order[k] is the k-th pivot.
  double entries = 0;
  double flops = 0;
};

/// How a group of unknowns with the same neighbours is scored as the next pivots.
enum class FillScore {
  Mean,   ///< Its fill over the root of its size, which is usually better.
  Total,  ///< Its fill.
};

/// Orders a symmetric matrix, given by its lower triangle with each diagonal first, by approximate
/// minimum fill (Rothberg and Eisenstat, 1998). `stages`, unless it is empty, has a number from 0
/// for each unknown, and those of a lower stage go first.
Ordering orderByMinimumFill(const Pattern& lower, FillScore score, const Indices& stages = {});

}  // namespace coneprog
