#pragma once

#include "linalg/symbolic.hpp"

namespace coneprog {

/// Joins neighbouring supernodes that have one parent and nearly the same rows, such as the many
/// scenarios over a few shared variables, so that their updates become products of matrices.
void mergeSiblings(Symbolic& symbolic);

}  // namespace coneprog
