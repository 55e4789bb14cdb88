#pragma once

#include "ipm/newton_system.hpp"

namespace coneprog {

enum class Refine { LastSolve, EverySolve };

/// Finds each step: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.
class Stepper {
 public:
  struct Direction {
    double length;  ///< How much of it to take.
    StepErrors errors;
  };

  Stepper(const ConicProblem& problem, const ConeScaling& scaling, KktSystem& kkt,
          const Residuals& residuals, Team& team);

  /// Puts in `out` the direction from `point`, at which the KKT system has been factored.
  Direction findDirection(const Point& point, bool tauVanishes, Refine refine, Point& out);

  /// Turns a direction into the iterate that lies `length` along it.
  void advance(const Point& point, double length, Point& direction);

 private:
  // In each of these, `out` is scratch space.
  StepErrors solve(ScaledStep& step, Point& out);
  double predict(const Point& point, Point& out);
  StepErrors correct(const Point& point, double sigma, double weight, Point& out);
  double centre(const Point& point, double target, double length, Point& out);
  [[nodiscard]] double longestStep(const ScaledStep& step, const Point& point) const;
  [[nodiscard]] double limitByCurvature(const Point& point, const Point& step, double length) const;
  void combine(double stepWeight, double trialWeight);

  const ConicProblem& problem_;
  const ConeScaling& scaling_;
  const Residuals& residuals_;
  Team& team_;
  NewtonSystem newton_;
  ScaledStep step_;
  ScaledStep trial_;
  int correctors_;
  double longStep_;
  Refine refine_ = Refine::LastSolve;
};

}  // namespace coneprog
