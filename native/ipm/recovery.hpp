#pragma once

#include <optional>

#include "ipm/stepper.hpp"

namespace coneprog {

/// The one place that answers numerical trouble in an iteration: it decides when to change the
/// shifts, when to refine every solve, and when to factor again.
class Recovery {
 public:
  Recovery(ConeScaling& scaling, KktSystem& kkt, Team& team)
      : scaling_(scaling), kkt_(kkt), team_(team), regularisation_(kkt.precision()) {}

  /// Scales and factors the KKT system at `point`, with a share of the columns' shift. Returns
  /// false if the point is not inside the cones, or no shift makes a factor possible.
  bool factor(const Point& point, double share = 1);

  /// Factors at `point`, and has `stepper` put a direction in `out`, which held the iterate
  /// before. Returns how much of it to take, which is 0 if no usable one was found, or nothing if
  /// the system cannot be factored.
  std::optional<double> findStep(const Point& point, Stepper& stepper, Point& out);

 private:
  bool factorAsScaled(const Point& point, double share);

  ConeScaling& scaling_;
  KktSystem& kkt_;
  Team& team_;
  Regularisation regularisation_;
  Refine refine_ = Refine::LastSolve;
};

}  // namespace coneprog
