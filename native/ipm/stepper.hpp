#pragma once

#include "ipm/newton_system.hpp"

namespace coneprog {

enum class Refine { LastSolve, EverySolve };

/// Finds each step: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.
class Stepper {
 public:
  struct Step {
    double length;  ///< The share of the direction that was taken.
    StepErrors errors;
  };

  Stepper(const ConicProblem& problem, const ConeScaling& scaling, NewtonSystem& newton,
          double solvesPerFactor, const Residuals& residuals, Team& team);

  /// Puts in `out` the iterate that follows `point`, at which the KKT system has been factored.
  Step step(const Point& point, bool tauVanishes, Refine refine, Point& out);

 private:
  // In each of these, `out` is scratch space.
  StepErrors solve(ScaledStep& step, Point& out);
  double predict(const Point& point, bool tauVanishes, Point& out);
  StepErrors correct(const Point& point, double sigma, double weight, Point& out);
  double centre(const Point& point, double target, double length, Point& out);
  [[nodiscard]] double longestStep(const ScaledStep& step, const Point& point) const;
  [[nodiscard]] double limitByCurvature(const Point& point, const Point& change,
                                        double length) const;
  void combine(double stepWeight, double trialWeight);

  const ConicProblem& problem_;
  const ConeScaling& scaling_;
  const Residuals& residuals_;
  Team& team_;
  NewtonSystem& newton_;
  ScaledStep step_;
  ScaledStep trial_;
  int correctors_;
  double longStep_;
  Refine refine_ = Refine::LastSolve;
};

}  // namespace coneprog
