#pragma once

#include <napi.h>

#include <memory>

#include "api/solve.hpp"
#include "coneprog/coneprog.hpp"

namespace coneprog::addon {

/// One solve: of the problem that `solver` holds, or if that is null, of `problem`.
struct Request {
  std::shared_ptr<SolverState> solver;
  std::unique_ptr<TrackedProblem> problem;
  Options options;

  [[nodiscard]] Result solve() const;
};

/// `source` is a Solver of this addon, or a list for `readProblem`. `settings` comes from
/// `toSettings` in lib/solve/addon.ts.
Request readRequest(const Napi::Value& source, const Napi::Value& settings);

/// Copies the arrays that `listProblem` in lib/solve/addon.ts lists. Checks their types; the solver
/// checks their sizes and contents.
void readProblem(const Napi::Value& list, TrackedProblem& problem);

}  // namespace coneprog::addon
