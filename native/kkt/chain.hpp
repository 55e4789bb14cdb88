#pragma once

#include <optional>

#include "linalg/symbolic.hpp"

namespace coneprog {

/// Minimum degree works through a banded model, such as a trajectory, from one end, so that each
/// pivot waits for the last. If the factor is such a chain, this gives an order that starts at both
/// ends and meets in the middle, for two threads. It fills only the supernodes' padding (Liu's tree
/// rotation, 1989).
std::optional<Indices> orderFromBothEnds(const Symbolic& symbolic);

}  // namespace coneprog
