#include "parallel/team.hpp"

#include <atomic>
#include <cassert>
#include <cstdint>
#include <limits>
#include <utility>

#include "support/clock.hpp"

namespace coneprog {
namespace {

// A lent thread waits this long for more work. Waking it again costs about a tenth of that.
constexpr double kIdleSeconds = 1e-3;

}  // namespace

/// A lock-free queue of numbered tasks. Lent threads own it too, since they may outlive the team.
struct Team::TaskQueue {
  explicit TaskQueue(int size) : hasThread(size) {}

  /// Runs tasks until none is left to start.
  void drain(int member) {
    std::uint64_t seen = tasks.load(std::memory_order_acquire);
    while (hasTask(seen)) {
      const bool last = member % 2 == 1 && (seen & kInOrder) == 0;
      const std::uint64_t rest = last ? seen - (kLowHalf + 1) : seen + 1;
      if (!tasks.compare_exchange_weak(seen, rest, std::memory_order_acquire)) continue;
      call(work, static_cast<Index>(last ? endOf(rest) : seen & kLowHalf), member);
      finished.fetch_add(1, std::memory_order_release);
      if (member != 0 && Pool::shared().isOversubscribed()) return;
      seen = tasks.load(std::memory_order_acquire);
    }
  }

  [[nodiscard]] bool mustLeave() const { return closed || Pool::shared().isOversubscribed(); }

  void serve(int member) {
    for (bool wanted = true; wanted;) {
      drain(member);
      const Stopwatch idle;
      spinUntil([&] { return hasTask(tasks) || mustLeave() || idle.seconds() > kIdleSeconds; });
      wanted = !mustLeave() && idle.seconds() <= kIdleSeconds;
    }
  }

  static constexpr std::uint64_t kLowHalf = 0xffffffff;
  static constexpr std::uint64_t kInOrder = std::uint64_t{1} << 63;
  static std::uint64_t endOf(std::uint64_t state) { return (state & ~kInOrder) >> 32; }
  static bool hasTask(std::uint64_t state) { return (state & kLowHalf) < endOf(state); }

  // Those yet to start: the first in the low half, and their end in the high, with one flag above.
  std::atomic<std::uint64_t> tasks{0};
  std::atomic<Index> finished{0};
  const void* work = nullptr;
  Call call = nullptr;
  std::atomic<bool> closed{false};
  std::vector<std::atomic<bool>> hasThread;
};

Team::Team(int threads)
    : size_(threads > 0 ? std::min(threads, Pool::shared().cores()) : Pool::shared().cores()) {}

Team::~Team() {
  if (queue_) queue_->closed = true;
}

void Team::shrinkTo(int threads) {
  assert(threads > 0);
  if (threads >= size_) return;
  size_ = threads;
  if (queue_) queue_->closed = true;
  queue_.reset();
}

template <class Job>
void Team::recruit(int member, Job job) {
  if (!queue_) queue_ = std::make_shared<TaskQueue>(size_);
  if (queue_->hasThread[member].exchange(true)) return;
  const auto serve = [queue = queue_, member, job = std::move(job)] {
    job(*queue);
    queue->hasThread[member] = false;
  };
  if (!Pool::shared().lend(serve)) queue_->hasThread[member] = false;
}

void Team::runAside(std::function<bool()> step) {
  if (size_ == 1) return;
  recruit(size_ - 1, [step = std::move(step)](const TaskQueue& queue) {
    while (!queue.mustLeave() && step()) {
    }
  });
}

void Team::distribute(Index count, Order order, const void* work, Call call) {
  static_assert(std::numeric_limits<Index>::digits < 32, "A count must leave the flag free.");
  assert(count > 0);
  if (!queue_) queue_ = std::make_shared<TaskQueue>(size_);
  TaskQueue& queue = *queue_;
  for (int member = 1; member < std::min(size_, count) && Pool::shared().hasSpareCore(); ++member)
    recruit(member, [member](TaskQueue& shared) { shared.serve(member); });
  queue.work = work;
  queue.call = call;
  queue.finished.store(0, std::memory_order_relaxed);
  const std::uint64_t flag = order == Order::Increasing ? TaskQueue::kInOrder : 0;
  queue.tasks.store(static_cast<std::uint64_t>(count) << 32 | flag, std::memory_order_release);
  queue.drain(0);
  spinUntil([&] { return queue.finished.load(std::memory_order_acquire) == count; });
}

}  // namespace coneprog
