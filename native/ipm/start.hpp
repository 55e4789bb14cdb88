#pragma once

#include <optional>

#include "ipm/recovery.hpp"

namespace coneprog {

/// A row of the scaled problem with a larger slack is probably idle, and counts for less in a
/// start.
inline constexpr double kFarSlack = 10;

/// Sizes on the scaled problem that do not depend on where its origin lies.
struct ProblemSizes {
  double length;  ///< Of a typical slack, and at most that of b.
  double gap;     ///< The duality gap of the start.
  Reals centre;   ///< The x of least squares, which moves with the origin.
  double objectiveAtCentre;
};

/// Sets the iterate to the least-squares solutions of the primal and dual equations, moved inside
/// the cones, with κ = μ. Returns nothing if the KKT system cannot be factored.
std::optional<ProblemSizes> findStart(Workspace& work, Recovery& recovery);

}  // namespace coneprog
