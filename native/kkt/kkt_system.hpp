#pragma once

#include "kkt/analysis.hpp"

namespace coneprog {

/// The scaled and shifted matrix [H, Â'; Â, −I] of one iteration (see ReducedSystem), with a zero
/// block for the equalities. Its vectors have the columns' entries, and then the rows'.
class KktSystem {
 public:
  KktSystem(const ConicProblem& problem, const ConeScaling& scaling, Analysis& analysis,
            Context& context);

  /// Factors for the present scaling. Returns false if that breaks down.
  bool factor(const Shifts& shifts);

  /// Overwrites a right-hand side by the solution.
  void solve(Reals& v);

  /// out = T'r, which takes the columns' part of a right-hand side into this system.
  void scaleColumns(const double* r, double* out) const {
    analysis_.system().transform(true, problem_, scaling_, r, out, context_.team);
  }
  /// out = T x̃, which takes that of a solution out of it.
  void unscaleColumns(const double* x, double* out) const {
    analysis_.system().transform(false, problem_, scaling_, x, out, context_.team);
  }

  [[nodiscard]] Sides shiftErrors(const Point& step, double t) const {
    return analysis_.system().shiftErrors(shifts_, step, t);
  }
  [[nodiscard]] LinearSolver method() const { return analysis_.method(); }
  [[nodiscard]] Precision precision() const { return analysis_.precision(); }
  [[nodiscard]] double solvesPerFactor() const { return analysis_.solver().solvesPerFactor(); }

 private:
  const ConicProblem& problem_;
  const ConeScaling& scaling_;
  Analysis& analysis_;
  Context& context_;
  Shifts shifts_;
};

}  // namespace coneprog
