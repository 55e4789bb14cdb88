#pragma once

#include "ipm/start.hpp"
#include "presolve/prepared_problem.hpp"

namespace coneprog {

/// Sets out from the caller's start, where that is better than the usual one.
class WarmStart {
 public:
  /// Finds an exactly central point near `start`, which may be null, with a μ that suits how far
  /// that is from solving this problem. If that μ is well below that of the usual start `point`, it
  /// takes its place.
  WarmStart(const Start* start, const PreparedProblem& prepared, ConeScaling& scaling,
            KktSystem& kkt, Recovery& recovery, Residuals& residuals, Point& point);

  [[nodiscard]] bool isUsed() const { return used_; }

  /// Takes the length of each step in turn, and says if the first ones show that the start was too
  /// near the boundary to be of use.
  bool fails(double length);

 private:
  bool used_ = false;
  int steps_ = 0;
  double left_ = 1;  ///< The share of the residuals that the steps have left.
};

}  // namespace coneprog
