#include "addon/job.hpp"

#include <string>
#include <utility>

#include "addon/callbacks.hpp"
#include "addon/exit_guard.hpp"
#include "parallel/background.hpp"

namespace coneprog::addon {
namespace {

struct Listener;
void relayNews(Napi::Env env, Napi::Function done, Listener* listener, void* /*data*/);
using Channel = Napi::TypedThreadSafeFunction<Listener, void, relayNews>;

/// The JavaScript thread's end of a job. The channel owns it, and keeps the event loop alive.
struct Listener {
  explicit Listener(std::shared_ptr<BackgroundSolve> watched) : solve(std::move(watched)) {}

  std::shared_ptr<BackgroundSolve> solve;
  Napi::FunctionReference print;
  Napi::FunctionReference report;
  Channel channel;
  ExitGuard guard{*solve};
  bool awaitsTeardown = false;
};

/// Deno closes no channel when it ends a worker thread, but it does call this hook.
void onTeardown(void* data) {
  auto* listener = static_cast<Listener*>(data);
  listener->awaitsTeardown = false;
  listener->solve->disconnect();
}

void relayNews(Napi::Env env, Napi::Function done, Listener* listener, void* /*data*/) {
  // Node empties a closed channel without an environment, and after the listener is gone.
  if (static_cast<napi_env>(env) == nullptr) return;
  BackgroundSolve& solve = *listener->solve;
  const BackgroundSolve::News news = solve.takeNews();
  for (const std::string& line : news.lines) {
    if (!callPrint(listener->print.Value(), line)) solve.cancel();
  }
  if (news.row) solve.answer(callReport(listener->report.Value(), *news.row));
  if (news.hasEnded) {
    listener->channel.Release();
    callDone(done);
  }
}

/// Runs after the solve's end, or in mid-solve when the thread's environment is torn down.
void closeChannel(Napi::Env env, void* /*data*/, Listener* owned) {
  const std::unique_ptr<Listener> listener(owned);
  if (listener->awaitsTeardown) napi_remove_env_cleanup_hook(env, onTeardown, owned);
  listener->solve->abandon();
}

void listen(const std::shared_ptr<BackgroundSolve>& solve, const Napi::Value& print,
            const Napi::Value& report, const Napi::Value& done) {
  auto listener = std::make_unique<Listener>(solve);
  listener->print = Napi::Persistent(print.As<Napi::Function>());
  if (report.IsFunction()) listener->report = Napi::Persistent(report.As<Napi::Function>());
  constexpr std::size_t kUnlimitedQueue = 0;
  const Channel channel = Channel::New(done.Env(), done.As<Napi::Function>(), "coneprog",
                                       kUnlimitedQueue, 1, listener.get(), closeChannel);
  listener->awaitsTeardown =
      napi_add_env_cleanup_hook(done.Env(), onTeardown, listener.get()) == napi_ok;
  listener.release()->channel = channel;
  solve->connect([channel] { return channel.NonBlockingCall() == napi_ok; });
}

}  // namespace

Napi::Function Job::define(Napi::Env env) {
  return DefineClass(
      env, "Job",
      {InstanceMethod<&Job::cancel>("cancel"), InstanceMethod<&Job::collect>("collect")});
}

Job::Job(const Napi::CallbackInfo& info) : ObjectWrap(info) {
  const Napi::Value report = info[2];
  listen(solve_, info[1], report, info[3]);
  try {
    solve_->prepare(readRequest(info, 4), report.IsFunction());
    runInBackground([solve = solve_] { solve->run(); });
  } catch (const Napi::Error&) {
    // It holds a JavaScript value, so it must not be kept as the outcome.
    solve_->cancel();
    throw;
  } catch (...) {
    solve_->fail(std::current_exception());
  }
}

void Job::cancel(const Napi::CallbackInfo& /*info*/) { solve_->cancel(); }

Napi::Value Job::collect(const Napi::CallbackInfo& info) {
  return deliver(solve_->takeOutcome(), info[0]);
}

}  // namespace coneprog::addon
