// An iterate on its way to a certificate has entries that only tend to zero. These functions make
// them zero, and then ask whether what is left is exact: whether every sum vanishes to the rounding
// of its own terms. A problem whose solution is merely large never passes that test, since the sum
// at the end of its chain of growth, however tiny, has nothing to cancel it.
#pragma once

#include "cones/conic_problem.hpp"

namespace coneprog {

/// Whether z can be left with A'z = 0 and b'z < 0, in the cones.
bool purifyConflict(const ConicProblem& problem, Reals& z);

/// Whether x can be left with −A x in the cones, H x = 0 and c'x < 0.
bool purifyRay(const ConicProblem& problem, Reals& x);

}  // namespace coneprog
