// An iterate on its way to a certificate has entries that only tend to zero. This makes
// them zero, or lets a bound's multiplier cancel them, until every sum that is left vanishes to
// `share` of its own terms. Nothing is left where the solution is merely large, since the sum at
// the end of its chain of growth, however tiny, has nothing to cancel it.
#pragma once

#include "cones/conic_problem.hpp"

namespace coneprog {

/// A kind of certificate, as the part of a point that holds it.
using Certificate = Reals Point::*;
inline constexpr Certificate kConflict = &Point::z;  ///< A'z = 0 and b'z < 0, with z in the cones.
inline constexpr Certificate kRay = &Point::x;  ///< H x = 0 and c'x < 0, with −A x in the cones.

/// Whether v can be left as a certificate of that kind.
bool purify(const ConicProblem& problem, double share, Certificate kind, Reals& v);

}  // namespace coneprog
