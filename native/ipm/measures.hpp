// What a verdict means: the tests that a result must pass on the caller's own data.
#pragma once

#include <array>

#include "coneprog/coneprog.hpp"
#include "presolve/standard_form.hpp"

namespace coneprog {

/// A sum that is this share of its terms is rounding error.
inline constexpr double kRounding = 1e-13;

struct Measured {
  Solution solution;        ///< Its fval is that of the Objective.
  double primalError = 0;   ///< The least ConstraintTolerance at which it is feasible.
  double optimalError = 0;  ///< The least OptimalityTolerance at which it is optimal.
};

/// Clips x to its bounds, and then measures the point.
Measured measure(const Problem& problem, const Objective& objective, CallerPoint point);

/// Scales multipliers so that their dual objective is 1, and says whether they then prove the
/// problem infeasible.
bool provesInfeasible(const Problem& problem, Multipliers& conflict, double tolerance);

/// Scales a direction so that c'v = −1, and says whether every constraint then allows it.
bool provesRay(const Problem& problem, const Objective& objective, Vector& ray, double tolerance);

inline std::array<Vector*, 6> partsOf(Multipliers& lambda) {
  return {&lambda.lower, &lambda.upper, &lambda.ineqlin,
          &lambda.eqlin, &lambda.soc,   &lambda.socvec};
}

/// Multipliers of the right sizes, all zero.
Multipliers zeroMultipliers(const Problem& problem);

}  // namespace coneprog
