// The parts of the pivot order for `augmented` that a fill-reducing ordering cannot choose, since
// it knows nothing of which pivots are safe.
#pragma once

#include "kkt/reduced_system.hpp"

namespace coneprog {

/// Marks nodes to eliminate first, no two of them adjacent: the first rounds of a minimum-degree
/// ordering, among the `candidates` that are safe pivots.
Array<char> chooseFirstPivots(const ReducedSystem& system, Span candidates, Team& team);

/// A weak node's pivot is only the shift until a neighbour has been eliminated, and dividing by
/// that wipes out digits. So each is matched with a neighbour, and goes right after it if it came
/// before.
class WeakPivots {
 public:
  explicit WeakPivots(const ReducedSystem& system);

  /// `order` permutes `later`, the nodes that are not first. It may list extra nodes.
  void defer(const Indices& later, Indices& order, Team& team) const;

 private:
  const ReducedSystem& system_;
  Pattern ofColumns_;  // The neighbours of each weak one.
};

}  // namespace coneprog
