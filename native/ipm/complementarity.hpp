#pragma once

#include "cones/conic_problem.hpp"
#include "cones/scaling.hpp"

namespace coneprog {

/// Brings s and z near to s ∘ z = 0, cone by cone, with no regard for the linear equations.
///
/// A gap of μ lets them miss each other's direction along a cone's rim by √μ, and x with them. So
/// they are turned to face each other. Of each pair of eigenvalues, one that has fallen far more
/// than the other since the iterate of `scaling` (Tapia's indicator) is multiplied by `kept`.
void approachComplementarity(const ConeLayout& layout, const ConeScaling& scaling, double kept,
                             Team& team, Point& point);

}  // namespace coneprog
