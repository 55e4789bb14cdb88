#pragma once

#include <memory>

#include "kkt/elimination.hpp"
#include "linalg/minimum_fill.hpp"

namespace coneprog {

/// First pivots, and an order for the rest.
struct EliminationPlan {
  std::unique_ptr<Elimination> elimination;  ///< Not yet arranged.
  Ordering ordering;  ///< Weak pivots are yet to be deferred, which raises its counts a little.
};

/// The first pivots of least degree, and one ordering.
EliminationPlan findFirstPlan(const ReducedSystem& system, Context& context);

/// Starts from that. If the factor is then costly, it also tries the rows alone and the columns
/// alone, and improves the order of the cheapest of the three.
EliminationPlan planElimination(const ReducedSystem& system, Context& context);

}  // namespace coneprog
