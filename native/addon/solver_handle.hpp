#pragma once

#include <napi.h>

#include <cstdint>
#include <memory>

#include "api/solve.hpp"

namespace coneprog::addon {

/// The addon's class `Solver`. lib/Solver.ts lends it to one solve at a time, and calls its methods
/// only between solves. A solve shares ownership, so it may outlive the handle.
class SolverHandle : public Napi::ObjectWrap<SolverHandle> {
 public:
  static Napi::Function define(Napi::Env env);

  /// The solver in a handle that has not been disposed of.
  static std::shared_ptr<SolverState> solverOf(const Napi::Value& handle);

  explicit SolverHandle(const Napi::CallbackInfo& info);
  void Finalize(Napi::BasicEnv env) override;

 private:
  Napi::Value load(const Napi::CallbackInfo& info);
  void reportMemory(const Napi::CallbackInfo& info);
  void dispose(const Napi::CallbackInfo& info);
  [[nodiscard]] const std::shared_ptr<SolverState>& solver() const;
  void report(Napi::BasicEnv env, std::int64_t bytes);

  std::shared_ptr<SolverState> solver_ = std::make_shared<SolverState>();
  std::int64_t reportedBytes_ = 0;
};

}  // namespace coneprog::addon
