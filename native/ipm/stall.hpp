#pragma once

#include <initializer_list>

#include "coneprog/coneprog.hpp"

namespace coneprog {

/// How far an iterate is from solving the embedding, and from each of the three verdicts.
struct Distances {
  double embedding = kInfinity;
  double gap = kInfinity;  ///< In absolute terms, since the objective may fall as fast.
  double optimum = kInfinity;
  double conflict = kInfinity;
  double ray = kInfinity;
};

/// Tells a run that gets no further from one that is merely slow. In exact arithmetic every step
/// cuts the embedding's error by its length, so even short steps add up, and only rounding can stop
/// every distance from falling.
class StallDetector {
 public:
  /// Returns true once no distance has fallen for several iterations.
  bool update(const Distances& distances) {
    ++idle_;
    for (const auto each : {&Distances::embedding, &Distances::gap, &Distances::optimum,
                            &Distances::conflict, &Distances::ray}) {
      if (!(distances.*each < kProgress * least_.*each)) continue;
      least_.*each = distances.*each;
      idle_ = 0;
    }
    return idle_ >= kPatience;
  }

 private:
  // Slower than this, a distance would not fall to half in the default limit of iterations.
  static constexpr double kProgress = 0.98;
  static constexpr int kPatience = 6;

  Distances least_;
  int idle_ = 0;
};

}  // namespace coneprog
