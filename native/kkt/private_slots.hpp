// Tasks that add to the same places are grouped in parts. Only the first part that touches a place
// adds to it directly. The others add to slots of their own, which one thread then adds up.
#pragma once

#include <algorithm>

#include "coneprog/coneprog.hpp"

namespace coneprog {

/// Enough to keep sixteen threads busy.
inline constexpr Index kMostParts = 32;

/// Calls divide(parts, most slots) with fewer and fewer parts, until it returns true, as it must
/// for one part. `additions` counts all that the tasks add.
template <class Divide>
void divideIntoParts(Index tasks, double additions, const Divide& divide) {
  constexpr double kMostSlotShare = 0.06;  // So that adding them up takes as long as one's share.
  Index parts = std::min(kMostParts, tasks);
  while (!divide(parts, kMostSlotShare * additions)) parts = parts > 2 ? std::max(2, parts / 4) : 1;
}

}  // namespace coneprog
