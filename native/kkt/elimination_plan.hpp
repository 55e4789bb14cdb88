#pragma once

#include <memory>

#include "kkt/elimination.hpp"
#include "linalg/minimum_fill.hpp"

namespace coneprog {

/// First pivots, and an order for the rest in which no weak pivot comes too early.
struct EliminationPlan {
  std::unique_ptr<Elimination> elimination;  ///< Not yet arranged.
  Ordering ordering;  ///< Its counts are from before weak pivots were deferred, so a little low.
};

/// Starts from the first pivots of least degree. If the factor is then costly, it also tries the
/// rows alone and the columns alone, and keeps the cheapest of the three.
EliminationPlan planElimination(const ReducedSystem& system, Context& context);

}  // namespace coneprog
