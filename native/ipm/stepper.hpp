#pragma once

#include "ipm/newton_system.hpp"

namespace coneprog {

/// Finds each step: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.
class Stepper {
 public:
  enum class Outcome { Moved, Stuck, Singular };

  Stepper(const ConicProblem& problem, const ConeScaling& scaling, KktSystem& kkt,
          const Residuals& residuals, Team& team);

  /// Sets `next` to the iterate after `point`, for which the cones have been scaled. Unless that
  /// has moved, `next` is undefined.
  Outcome advance(const Point& point, Point& next);

 private:
  struct Direction {
    double length;  ///< How much of it to take.
    StepErrors errors;
  };

  // In each of these, `out` is also scratch space.
  Direction findDirection(const Point& point, Point& out);
  StepErrors solve(ScaledStep& step, Point& out);
  double predict(const Point& point, Point& out);
  StepErrors correct(const Point& point, double sigma, double weight, Point& out);
  double centre(const Point& point, double target, double length, Point& out);
  [[nodiscard]] double longestStep(const ScaledStep& step, const Point& point) const;
  void combine(double stepShare, double trialShare);

  const ConeScaling& scaling_;
  const Residuals& residuals_;
  KktSystem& kkt_;
  Team& team_;
  NewtonSystem newton_;
  ScaledStep step_;
  ScaledStep trial_;
  int correctors_;
  bool tauVanishes_ = false;  ///< Whether τ fell faster than κ in the last step.
  bool careful_ = false;      ///< Whether solves are so inexact that each must be refined.
};

}  // namespace coneprog
