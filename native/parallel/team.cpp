#include "parallel/team.hpp"

#include <atomic>
#include <cassert>
#include <chrono>
#include <cstdint>
#include <limits>
#include <mutex>
#include <utility>

#include "support/clock.hpp"

namespace coneprog {
namespace {

// A lent thread waits this long for more work. Waking it again costs about a tenth of that.
constexpr double kIdleSeconds = 1e-3;

}  // namespace

/// A lock-free queue of numbered tasks. Lent threads own it too, since they may outlive the team.
struct Team::TaskQueue final : Pool::Borrower {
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

  void serve(int member) noexcept override {
    for (bool wanted = true; wanted;) {
      if (SideTask* task = sideTask == nullptr ? nullptr : sideTask.exchange(nullptr)) {
        ++busyAside;
        run(*task);
        --busyAside;
      }
      drain(member);
      const auto isNeeded = [&] { return hasTask(tasks) || sideTask != nullptr || mustLeave(); };
      while (hasIdleStep && !isNeeded() && takeIdleStep()) {
      }
      const Stopwatch idle;
      spinUntil([&] { return isNeeded() || idle.seconds() > kIdleSeconds; });
      wanted = !mustLeave() && idle.seconds() <= kIdleSeconds;
    }
    hasThread[member] = false;
  }

  static void run(SideTask& task) {
    try {
      const InterruptibleScope interruptible(task.deadline_);
      task.work_();
    } catch (...) {
      task.failure_ = std::current_exception();
    }
    task.isDone_.store(true, std::memory_order_release);
  }

  bool takeIdleStep() {
    const std::unique_lock lock(idleMutex, std::try_to_lock);
    return lock && (hasIdleStep = idleStep());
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
  std::atomic<SideTask*> sideTask{nullptr};
  std::atomic<int> busyAside{0};  // Threads that are in a side task.
  std::mutex idleMutex;
  std::function<bool()> idleStep;
  std::atomic<bool> hasIdleStep{false};
  std::atomic<bool> closed{false};
  std::vector<std::atomic<bool>> hasThread;
};

void Team::open(int threads) {
  caller_.emplace();
  limit_ = threads;
  size_ = threads == 1 ? 1 : 0;
  if (queue_ && sizeOf(queue_->hasThread) != size()) queue_.reset();
  if (queue_) queue_->closed = false;
}

void Team::close() {
  if (queue_) queue_->closed = true;
  caller_.reset();
}

void Team::shrinkTo(int threads) {
  assert(threads > 0);
  if (threads >= size()) return;
  size_ = threads;
  if (queue_) queue_->closed = true;
  queue_.reset();
}

Team::TaskQueue& Team::queue() {
  if (!queue_) queue_ = std::make_shared<TaskQueue>(size());
  return *queue_;
}

void Team::recruit(int members) {
  for (int member = 1; member < std::min(size(), members) && Pool::shared().hasSpareCore();
       ++member) {
    std::atomic<bool>& hasThread = queue().hasThread[member];
    if (!hasThread.exchange(true) && !Pool::shared().lend(queue_, member)) hasThread = false;
  }
}

void Team::runWhenIdle(std::function<bool()> step) {
  if (size() == 1) return;
  {
    const std::lock_guard lock(queue().idleMutex);
    queue_->idleStep = std::move(step);
    queue_->hasIdleStep = true;
  }
  recruit(2);
}

Team::SideTask::SideTask(Team& team, bool isWorthAThread, std::function<void()> work)
    : work_(std::move(work)) {
  if (!isWorthAThread || team.isDistributing_ || team.size() == 1) return;
  SideTask* none = nullptr;
  if (!team.queue().sideTask.compare_exchange_strong(none, this)) return;
  offeredTo_ = team.queue_;
  team.recruit(2 + offeredTo_->busyAside);
}

/// Returns whether no other thread took the work. If one did, waits for it.
bool Team::SideTask::withdraw() {
  const std::shared_ptr<TaskQueue> queue = std::move(offeredTo_);
  SideTask* self = this;
  if (!queue || queue->sideTask.compare_exchange_strong(self, nullptr)) return true;
  const Stopwatch waiting;
  spinUntil([&] { return isDone_ || waiting.seconds() > kIdleSeconds; });
  // It may take seconds more, which is no time to keep a core busy.
  while (!isDone_) std::this_thread::sleep_for(std::chrono::duration<double>(kIdleSeconds / 10));
  return false;
}

Team::SideTask::~SideTask() { withdraw(); }

void Team::SideTask::join() {
  if (withdraw() && !isDone_) TaskQueue::run(*this);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Team::distribute(Index count, Order order, const void* work, Call call) {
  static_assert(std::numeric_limits<Index>::digits < 32, "A count must leave the flag free.");
  assert(count > 0);
  TaskQueue& queue = this->queue();
  recruit(count);
  isDistributing_ = true;
  queue.work = work;
  queue.call = call;
  queue.finished.store(0, std::memory_order_relaxed);
  const std::uint64_t flag = order == Order::Increasing ? TaskQueue::kInOrder : 0;
  queue.tasks.store(static_cast<std::uint64_t>(count) << 32 | flag, std::memory_order_release);
  queue.drain(0);
  spinUntil([&] { return queue.finished.load(std::memory_order_acquire) == count; });
  isDistributing_ = false;
}

}  // namespace coneprog
