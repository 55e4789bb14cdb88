#pragma once

#include <cstdint>
#include <utility>

#include "support/clock.hpp"

namespace coneprog {

/// While one lives, its thread is in code that an exception may leave at almost any point, such as
/// the set-up of a run. That code need not be handed the deadline: every large allocation of an
/// Array checks it, and so every new pass over the problem. A long loop adds a DeadlinePoll.
class InterruptibleScope {
 public:
  explicit InterruptibleScope(const Deadline& deadline)
      : outer_(std::exchange(current(), &deadline)) {}
  ~InterruptibleScope() { current() = outer_; }
  InterruptibleScope(const InterruptibleScope&) = delete;
  InterruptibleScope& operator=(const InterruptibleScope&) = delete;

  /// That of this thread's innermost scope. Outside any, it never passes.
  static const Deadline& deadline() {
    static const Deadline kNever;
    return current() != nullptr ? *current() : kNever;
  }
  static void check() { deadline().check(); }

 private:
  static const Deadline*& current() {
    thread_local const Deadline* innermost = nullptr;
    return innermost;
  }

  const Deadline* outer_;
};

/// Looks at a deadline once in so much work, counted as about the numbers that are touched.
class DeadlinePoll {
 public:
  explicit DeadlinePoll(const Deadline& deadline = InterruptibleScope::deadline())
      : deadline_(deadline) {}

  [[nodiscard]] bool passedAfter(std::int64_t work) {
    workLeft_ -= work;
    if (workLeft_ > 0) return false;
    workLeft_ = kWorkPerLook;
    return deadline_.passed();
  }

  void checkAfter(std::int64_t work) {
    if (passedAfter(work)) throw Interrupted();
  }

 private:
  // From tens of microseconds, which hides the reading of the clock, to about ten milliseconds.
  static constexpr std::int64_t kWorkPerLook = 100'000;

  const Deadline& deadline_;
  std::int64_t workLeft_ = kWorkPerLook;
};

}  // namespace coneprog
