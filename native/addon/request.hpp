#pragma once

#include <napi.h>

#include <cstddef>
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

/// The first argument comes from `toSettings` in lib/solve/addon.ts. Those from `source` on are a
/// Solver of this addon, or a list for `readProblem`.
Request readRequest(const Napi::CallbackInfo& arguments, std::size_t source);

/// Copies the arrays that `listProblem` in lib/solve/addon.ts lists, which are the arguments from
/// `first` on. Checks their types; the solver checks their sizes and contents.
void readProblem(const Napi::CallbackInfo& arguments, std::size_t first, TrackedProblem& problem);

}  // namespace coneprog::addon
