#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "addon/outcome.hpp"
#include "addon/request.hpp"
#include "coneprog/coneprog.hpp"

namespace coneprog::addon {

/// What a pool thread and a JavaScript thread share of one solve. It holds no JavaScript value, so
/// either may be the last to let go of it. `run` is the pool's; the rest is the JavaScript
/// thread's.
class BackgroundSolve {
 public:
  /// What has happened since the JavaScript thread last looked.
  struct News {
    std::vector<std::string> lines;
    std::optional<Iteration> row;  ///< The solve waits until this is answered.
    bool hasEnded = false;         ///< True only once.
  };

  /// `wake` asks the JavaScript thread to take the news, and returns false if that thread is gone.
  /// It is never called again after that, after the solve's end, or after `disconnect`.
  void connect(std::function<bool()> wake);
  void prepare(Request request, bool reportsRows);
  /// Ends a solve that could not be queued.
  void fail(const std::exception_ptr& failure);

  void run() noexcept;

  News takeNews();
  void answer(bool stop);
  /// A waiting solve ends at once, and a running one soon.
  void cancel();
  /// Cancels, and never wakes the JavaScript thread again.
  void disconnect();
  /// Disconnects, and returns once the pool thread has left the solver.
  void abandon();
  Outcome takeOutcome();

 private:
  enum class Phase : std::uint8_t { Waiting, Running, Ended };

  void print(std::string_view line);
  bool ask(const Iteration& row);
  // These two need the mutex held.
  void wake();
  void end(Outcome outcome);

  std::atomic<bool> isCancelled_{false};
  std::mutex mutex_;
  std::condition_variable changed_;
  Phase phase_ = Phase::Waiting;
  std::function<bool()> wake_;
  std::optional<Request> request_;
  News news_;
  std::optional<bool> answer_;
  Outcome outcome_;
};

}  // namespace coneprog::addon
