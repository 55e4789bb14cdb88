#pragma once

#include <memory>

#include "kkt/step_solver.hpp"

namespace coneprog {

/// All that depends on a problem's pattern alone, and so can serve many solves.
class Analysis {
 public:
  /// `method` is not Auto, and only Augmented comes in extended precision.
  Analysis(const ConicProblem& problem, LinearSolver method, Precision precision, Context& context);

  /// Keeps the pattern of the problem that this was made for, which `fits` needs.
  void remember(const ConicProblem& problem);
  /// Whether this is what the constructor would make of `problem`.
  [[nodiscard]] bool fits(const ConicProblem& problem) const;

  [[nodiscard]] LinearSolver method() const { return method_; }
  [[nodiscard]] Precision precision() const { return precision_; }
  [[nodiscard]] double bytes() const { return bytes_; }
  [[nodiscard]] ReducedSystem& system() { return system_; }
  [[nodiscard]] StepSolver& solver() { return *solver_; }

 private:
  Pattern pattern_;
  Pattern patternOfH_;
  Span linear_;
  Array<Cone> cones_;
  Array<char> mayVanish_;

  ReducedSystem system_;
  LinearSolver method_;
  Precision precision_;
  std::unique_ptr<StepSolver> solver_;
  double bytes_ = 0;
};

}  // namespace coneprog
