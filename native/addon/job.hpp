#pragma once

#include <napi.h>

#include <memory>

#include "addon/background_solve.hpp"

namespace coneprog::addon {

/// The addon's class `Job`: `new Job(settings, print, report, done, ...source)` queues a solve for
/// the thread pool, and relays its callbacks to this thread. See `NativeJob` in lib/solve/addon.ts.
class Job : public Napi::ObjectWrap<Job> {
 public:
  static Napi::Function define(Napi::Env env);

  explicit Job(const Napi::CallbackInfo& info);

 private:
  void cancel(const Napi::CallbackInfo& info);
  Napi::Value collect(const Napi::CallbackInfo& info);

  std::shared_ptr<BackgroundSolve> solve_ = std::make_shared<BackgroundSolve>();
};

}  // namespace coneprog::addon
