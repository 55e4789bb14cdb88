#pragma once

#include "ipm/residuals.hpp"

namespace coneprog {

/// Recovers from a start that was too small on one side. The embedding keeps z₀'s + s₀'z + τ + κ
/// about constant, so τ falls as the iterate outgrows its start (s₀, z₀), and steps grow short.
/// Multiplying s, or z, together with κ keeps the iterate exactly as central, and gives it room
/// again. A start that is too large needs nothing: it shrinks at the usual rate.
class Enlargement {
 public:
  Enlargement(const Point& start, Team& team) : team_(team), s_(start.s), z_(start.z) {}

  /// Enlarges `point` if that is due after a step of this length, and says whether it did.
  bool update(Point& point, double mu, double length);

 private:
  Team& team_;
  Reals s_;  ///< Of the start, enlarged along with the iterate.
  Reals z_;
  double largestTau_ = 0;  ///< Since the last enlargement.
  double largestMu_ = 0;
  int count_ = 0;
  int pause_ = 0;
};

}  // namespace coneprog
