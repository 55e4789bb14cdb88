// The choice of a pivot order. More orders are tried the costlier the factor is.
#pragma once

#include "linalg/minimum_fill.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// The time of one iteration's factorisation and solves, counted in flops of a matrix product.
double costOf(const Ordering& ordering);

/// The work of one ordering, counted in entries of the matrix.
double orderingWork(const Pattern& lower);

/// One ordering by minimum fill. A dense matrix keeps its order.
Ordering findFirstOrder(const Pattern& lower);

/// Replaces a costly order by nested dissection or by another minimum fill, if either is better.
void improveOrder(const Pattern& lower, Ordering& ordering, Context& context);

/// The two steps above.
Indices findOrder(const Pattern& lower, Context& context);

}  // namespace coneprog
