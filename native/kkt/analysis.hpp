#pragma once

#include <memory>

#include "kkt/step_solver.hpp"

namespace coneprog {

/// All that depends on a problem's pattern alone, and so can serve many solves.
class Analysis {
 public:
  /// `method` is not Auto.
  Analysis(const ConicProblem& problem, LinearSolver method, Context& context);

  /// Whether this is what the constructor would make of the same arguments.
  [[nodiscard]] bool fits(const ConicProblem& problem, LinearSolver method) const;

  [[nodiscard]] LinearSolver method() const { return method_; }
  [[nodiscard]] double bytes() const { return bytes_; }
  [[nodiscard]] ReducedSystem& system() { return system_; }
  [[nodiscard]] StepSolver& solver() { return *solver_; }

 private:
  Pattern pattern_;
  Pattern patternOfH_;
  Span linear_;
  std::vector<Cone> cones_;

  ReducedSystem system_;
  LinearSolver method_;
  std::unique_ptr<StepSolver> solver_;
  double bytes_ = 0;
};

}  // namespace coneprog
