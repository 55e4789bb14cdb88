#pragma once

#include <memory>
#include <optional>

#include "coneprog/coneprog.hpp"
#include "kkt/analysis.hpp"
#include "presolve/prepared_problem.hpp"

namespace coneprog {

/// What a run builds before its loop, and a Solver keeps for the next solve.
struct Setup {
  /// Its owner must drop this when any matrix of the problem changes.
  std::unique_ptr<PreparedProblem> prepared;
  std::unique_ptr<Analysis> analysis;
  std::optional<double> raiseOfH;  ///< Absent until H has passed its test.

  [[nodiscard]] double bytes() const {
    return (prepared ? prepared->bytes() : 0) + (analysis ? analysis->bytes() : 0);
  }
};

/// Takes a valid problem to its result, through as many runs of the loop as the verdict needs.
/// If `kept` is not null, it is reused where it still fits, and left for the next solve.
Result drive(const Problem& problem, const Options& options, Setup* kept);

}  // namespace coneprog
