#include "addon/solver_handle.hpp"

#include <exception>

#include "addon/outcome.hpp"
#include "addon/request.hpp"

namespace coneprog::addon {
namespace {

/// Random bits that tell a handle from any other wrapped object.
constexpr napi_type_tag kHandleTag{0x6f3a91c4d2b85e07, 0xa14c7e59b0d3f268};

}  // namespace

Napi::Function SolverHandle::define(Napi::Env env) {
  return DefineClass(env, "Solver",
                     {InstanceMethod<&SolverHandle::load>("load"),
                      InstanceMethod<&SolverHandle::reportMemory>("reportMemory"),
                      InstanceMethod<&SolverHandle::dispose>("dispose")});
}

std::shared_ptr<SolverState> SolverHandle::solverOf(const Napi::Value& handle) {
  if (!handle.IsObject() || !handle.As<Napi::Object>().CheckTypeTag(&kHandleTag)) {
    throw Error(ErrorCode::Input, "The solver must be a Solver of this addon");
  }
  return Unwrap(handle.As<Napi::Object>())->solver();
}

const std::shared_ptr<SolverState>& SolverHandle::solver() const {
  if (!solver_) throw Error(ErrorCode::Input, "This Solver has been disposed of");
  return solver_;
}

SolverHandle::SolverHandle(const Napi::CallbackInfo& info) : ObjectWrap(info) {
  info.This().As<Napi::Object>().TypeTag(&kHandleTag);
}

void SolverHandle::Finalize(Napi::BasicEnv env) { report(env, 0); }

Napi::Value SolverHandle::load(const Napi::CallbackInfo& info) {
  try {
    readProblem(info, 0, solver()->problem());
    return info.Env().Undefined();
  } catch (...) {
    return describeFailure(info.Env(), std::current_exception());
  }
}

void SolverHandle::reportMemory(const Napi::CallbackInfo& info) {
  report(info.Env(), solver_ ? static_cast<std::int64_t>(solver_->retainedBytes()) : 0);
}

void SolverHandle::dispose(const Napi::CallbackInfo& info) {
  solver_.reset();
  report(info.Env(), 0);
}

void SolverHandle::report(Napi::BasicEnv env, std::int64_t bytes) {
  if (bytes == reportedBytes_) return;
  Napi::MemoryManagement::AdjustExternalMemory(env, bytes - reportedBytes_);
  reportedBytes_ = bytes;
}

}  // namespace coneprog::addon
