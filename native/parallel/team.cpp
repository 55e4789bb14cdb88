#include "parallel/team.hpp"

#include <atomic>
#include <cassert>
#include <cstdint>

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
      if (!tasks.compare_exchange_weak(seen, seen + 1, std::memory_order_acquire)) continue;
      call(work, static_cast<Index>(seen & kLowHalf), member);
      finished.fetch_add(1, std::memory_order_release);
      if (member != 0 && Pool::shared().isOversubscribed()) return;
      seen = tasks.load(std::memory_order_acquire);
    }
  }

  void serve(int member) {
    const auto mustLeave = [&] { return closed.load() || Pool::shared().isOversubscribed(); };
    for (bool wanted = true; wanted;) {
      drain(member);
      const Stopwatch idle;
      spinUntil([&] { return hasTask(tasks) || mustLeave() || idle.seconds() > kIdleSeconds; });
      wanted = !mustLeave() && idle.seconds() <= kIdleSeconds;
    }
    hasThread[member] = false;
  }

  static constexpr std::uint64_t kLowHalf = 0xffffffff;
  static bool hasTask(std::uint64_t state) { return (state & kLowHalf) < (state >> 32); }

  std::atomic<std::uint64_t> tasks{0};  // The count in the high half, the next task in the low.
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

void Team::distribute(Index count, const void* work, Call call) {
  static_assert(sizeof(Index) <= sizeof(std::uint32_t), "A count must fit half of `tasks`.");
  assert(count > 0);
  if (!queue_) queue_ = std::make_shared<TaskQueue>(size_);
  TaskQueue& queue = *queue_;
  Pool& pool = Pool::shared();
  for (int member = 1; member < std::min(size_, count) && pool.hasSpareCore(); ++member) {
    if (queue.hasThread[member].exchange(true)) continue;
    if (!pool.lend([shared = queue_, member] { shared->serve(member); }))
      queue.hasThread[member] = false;
  }
  queue.work = work;
  queue.call = call;
  queue.finished.store(0, std::memory_order_relaxed);
  queue.tasks.store(static_cast<std::uint64_t>(count) << 32, std::memory_order_release);
  queue.drain(0);
  spinUntil([&] { return queue.finished.load(std::memory_order_acquire) == count; });
}

}  // namespace coneprog
