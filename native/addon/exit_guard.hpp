#pragma once

#include "addon/background_solve.hpp"

namespace coneprog::addon {

/// While it lives, the process's exit first abandons `solve`, so that no thread is still inside a
/// library that is being torn down. A listener in JavaScript could be skipped by an earlier one.
class ExitGuard {
 public:
  explicit ExitGuard(BackgroundSolve& solve);
  ~ExitGuard();
  ExitGuard(const ExitGuard&) = delete;
  ExitGuard& operator=(const ExitGuard&) = delete;

 private:
  BackgroundSolve& solve_;
};

}  // namespace coneprog::addon
