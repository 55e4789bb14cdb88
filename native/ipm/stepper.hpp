#pragma once

#include "ipm/newton_system.hpp"

namespace coneprog {

/// Which solves of a step are checked, and refined if need be. The least care is to check the step
/// by the residuals that it leads to, which the next iteration needs anyway.
enum class Refine { InHindsight, LastSolve, EverySolve };

/// Finds each step: Mehrotra's predictor and corrector, then Gondzio's centrality correctors.
class Stepper {
 public:
  struct Step {
    double length;  ///< The share of the direction that was taken.
    StepErrors errors;
  };

  Stepper(const ConicProblem& problem, const ConeScaling& scaling, NewtonSystem& newton,
          const Residuals& residuals, Team& team);

  /// Allows more of them, the more solves a factorisation costs.
  void planCorrectors(double solvesPerFactor);
  /// Without them, the corrector is Mehrotra's own.
  void allowSecants(bool allows) { usesSecants_ = allows; }

  /// Puts in `out` the iterate that follows `point`, at which the KKT system has been factored.
  /// `after` gets its residuals.
  Step step(const Point& point, bool tauVanishes, Refine refine, Point& out, Residuals& after);

 private:
  // In each of these, `out` is scratch space.
  StepErrors solve(ScaledStep& step, Point& out);
  double predict(const Point& point, bool tauVanishes, Point& out);
  StepErrors correct(const Point& point, double sigma, SecondOrderTerm term, Point& out);
  double centre(const Point& point, double target, double length, Point& out);
  [[nodiscard]] double longestStep(const ScaledStep& step, const Point& point) const;
  [[nodiscard]] double limitByCurvature(const Point& point, const Point& change,
                                        double length) const;
  /// Turns the step in `out` into the next iterate, and returns how far it went.
  double move(const Point& point, double affine, double length, Point& out, Residuals& after);
  void combine(double stepWeight, double trialWeight);

  const ConicProblem& problem_;
  const ConeScaling& scaling_;
  const Residuals& residuals_;
  Team& team_;
  NewtonSystem& newton_;
  ScaledStep step_;
  ScaledStep trial_;
  int correctors_ = 0;
  double longStep_ = 0;
  bool usesSecants_ = true;
  Refine refine_ = Refine::LastSolve;
};

}  // namespace coneprog
