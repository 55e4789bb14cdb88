#pragma once

#include "coneprog/coneprog.hpp"

namespace coneprog {

/// A cone may show a violation in its last place only because its squares round up. Where one
/// factor of a product dwarfs the other, that is worth much of the objective. The rounding depends
/// on the last bits of the cone's largest variable, so this tries nearby values of that one.
/// Returns whether it changed x.
bool mendLastBits(const Cones& cones, Vector& x);

}  // namespace coneprog
