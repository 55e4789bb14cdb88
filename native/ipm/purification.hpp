// An iterate on its way to a certificate has entries that only tend to zero. These functions make
// them zero, until every sum that is left vanishes to `share` of its own terms. Nothing is left
// where the solution is merely large, since the sum at the end of its chain of growth, however
// tiny, has nothing to cancel it.
#pragma once

#include "cones/conic_problem.hpp"

namespace coneprog {

/// Whether z can be left with A'z = 0 and b'z < 0, in the cones.
bool purifyConflict(const ConicProblem& problem, double share, Reals& z);

/// Whether x can be left with −A x in the cones, H x = 0 and c'x < 0.
bool purifyRay(const ConicProblem& problem, double share, Reals& x);

}  // namespace coneprog
