#pragma once

#include <cstddef>
#include <memory>

#include "api/tracked_problem.hpp"
#include "coneprog/coneprog.hpp"

namespace coneprog {

struct Setup;

/// What a Solver keeps between solves. The addon uses it directly, to edit the problem in place.
class SolverState {
 public:
  SolverState();
  ~SolverState();
  SolverState(const SolverState&) = delete;
  SolverState& operator=(const SolverState&) = delete;

  TrackedProblem& problem() { return problem_; }
  Result solve(const Options& options);
  [[nodiscard]] std::size_t retainedBytes() const;

 private:
  TrackedProblem problem_;
  std::unique_ptr<Setup> setup_;
  bool isKnownConvex_ = false;
};

}  // namespace coneprog
