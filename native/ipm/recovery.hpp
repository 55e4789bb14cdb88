#pragma once

#include <optional>

#include "ipm/stepper.hpp"

namespace coneprog {

/// The one place that answers numerical trouble in an iteration: it decides when to change the
/// shifts, when to refine every solve, and when to factor again.
class Recovery {
 public:
  Recovery(KktSystem& kkt, Team& team) : kkt_(kkt), team_(team), regularisation_(kkt.precision()) {}

  /// Factors the KKT system at `point`. Returns false if no shift makes that possible.
  bool factor(const Point& point);

  /// Factors at `point`, and has `stepper` put a direction in `out`. Returns how much of it to
  /// take, which is 0 if no usable one was found, or nothing if the system cannot be factored.
  std::optional<double> findStep(const Point& point, Stepper& stepper, Point& out);

  /// The columns' shift can swallow a tiny cost, with an error too small for any norm to show.
  void exposeTinyCosts() { regularisation_.lowerColumnShift(); }

 private:
  KktSystem& kkt_;
  Team& team_;
  Regularisation regularisation_;
  Refine refine_ = Refine::LastSolve;
};

}  // namespace coneprog
