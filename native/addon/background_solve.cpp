#include "addon/background_solve.hpp"

#include <utility>

namespace coneprog::addon {

void BackgroundSolve::connect(std::function<bool()> wake) {
  const std::lock_guard lock(mutex_);
  wake_ = std::move(wake);
}

void BackgroundSolve::prepare(Request request, bool reportsRows) {
  Options& options = request.options;
  options.cancel = &isCancelled_;
  options.print = [this](std::string_view line) { print(line); };
  if (reportsRows) options.outputFcn = [this](const Iteration& row) { return ask(row); };
  request_ = std::move(request);
}

void BackgroundSolve::fail(const std::exception_ptr& failure) {
  const std::lock_guard lock(mutex_);
  end({{}, failure});
}

void BackgroundSolve::run() noexcept {
  std::unique_lock lock(mutex_);
  if (phase_ != Phase::Waiting || !request_) return;
  phase_ = Phase::Running;
  Outcome outcome;
  try {
    // Held here, so that it is freed before the lock is taken again.
    const Request request = std::move(*request_);
    lock.unlock();
    outcome.result = request.solve();
  } catch (...) {
    outcome.failure = std::current_exception();
  }
  lock.lock();
  end(std::move(outcome));
}

BackgroundSolve::News BackgroundSolve::takeNews() {
  const std::lock_guard lock(mutex_);
  return std::exchange(news_, {});
}

void BackgroundSolve::answer(bool stop) {
  const std::lock_guard lock(mutex_);
  answer_ = stop;
  changed_.notify_all();
}

void BackgroundSolve::cancel() {
  const std::lock_guard lock(mutex_);
  isCancelled_ = true;
  changed_.notify_all();
  if (phase_ == Phase::Waiting) end({});
}

void BackgroundSolve::disconnect() {
  connect(nullptr);
  cancel();
}

void BackgroundSolve::abandon() {
  disconnect();
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return phase_ == Phase::Ended; });
}

Outcome BackgroundSolve::takeOutcome() {
  const std::lock_guard lock(mutex_);
  return std::exchange(outcome_, {});
}

void BackgroundSolve::print(std::string_view line) {
  const std::lock_guard lock(mutex_);
  news_.lines.emplace_back(line);
  wake();
}

bool BackgroundSolve::ask(const Iteration& row) {
  std::unique_lock lock(mutex_);
  answer_.reset();
  news_.row = row;
  wake();
  changed_.wait(lock, [this] { return answer_.has_value() || isCancelled_; });
  return answer_.value_or(true);
}

void BackgroundSolve::wake() {
  if (!wake_ || wake_()) return;
  wake_ = nullptr;
  isCancelled_ = true;
}

void BackgroundSolve::end(Outcome outcome) {
  phase_ = Phase::Ended;
  request_.reset();
  outcome_ = std::move(outcome);
  news_.hasEnded = true;
  wake();
  changed_.notify_all();
}

}  // namespace coneprog::addon
