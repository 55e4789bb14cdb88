#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <optional>

#include "coneprog/coneprog.hpp"

namespace coneprog {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Adds its own lifetime to one field of Timings, unless that is null.
class PhaseTimer {
 public:
  explicit PhaseTimer(double* total) : total_(total) {
    if (total != nullptr) watch_.emplace();
  }
  ~PhaseTimer() {
    if (watch_) *total_ += watch_->seconds();
  }
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;

 private:
  double* total_;
  std::optional<Stopwatch> watch_;
};

/// Unwinds a solve whose time is up, or that was cancelled. It never leaves the library.
struct Interrupted : std::exception {};

class Deadline {
 public:
  /// One that never passes.
  Deadline() = default;
  explicit Deadline(const Options& options) : limit_(options.maxTime), cancel_(options.cancel) {}

  [[nodiscard]] double elapsed() const { return watch_.seconds(); }
  [[nodiscard]] bool cancelled() const { return cancel_ != nullptr && cancel_->load(); }
  [[nodiscard]] bool passed() const {
    return cancelled() || (limit_ < kInfinity && elapsed() >= limit_);
  }

  /// The exit flag of an interrupted solve.
  [[nodiscard]] ExitFlag flag() const {
    return cancelled() ? ExitFlag::Stopped : ExitFlag::LimitReached;
  }

  void check() const {
    if (passed()) throw Interrupted();
  }

 private:
  Stopwatch watch_;
  double limit_ = kInfinity;
  const std::atomic<bool>* cancel_ = nullptr;
};

}  // namespace coneprog
