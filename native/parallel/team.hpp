#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstring>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <thread>
#include <type_traits>

#include "parallel/pool.hpp"
#include "support/interruption.hpp"
#include "support/span.hpp"

namespace coneprog {

/// The threads of one solve: the caller, and whichever the pool can spare at the moment.
///
/// Work is always cut into tasks by the problem alone, and sums are taken in task order, so the
/// number of threads never changes a bit of the result.
class Team {
  struct TaskQueue;

 public:
  /// Entries of a vector per task: some microseconds of work, against 0.1 to hand a task out.
  static constexpr Index kGrain = 4096;

  /// `threads` is the most to use, or 0 for one per core.
  explicit Team(int threads) { open(threads); }
  ~Team() { close(); }
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// Gives its threads back. It can then be opened again, also on another thread.
  void close();
  void open(int threads);

  [[nodiscard]] int size() {
    if (size_ == 0) size_ = limit_ > 0 ? std::min(limit_, Pool::cores()) : Pool::cores();
    return size_;
  }
  /// From now on, uses at most this many threads. Not to be called from a task.
  void shrinkTo(int threads);
  /// How many members take part in a run of so many tasks.
  [[nodiscard]] int membersFor(Index tasks) { return tasks > 1 ? size() : 1; }

  /// The order in which tasks start. Under `Any`, threads work from both ends, so each tends to get
  /// the part of a vector that is already in its cache.
  enum class Order { Any, Increasing };

  /// Calls work(task, member) for each task below `count`. No two that run at once have the same
  /// member, which is below membersFor(count). `work` must not throw. Unless `count` is 1, it may
  /// use the team only for `split`, `splitSum` and side tasks, which its own thread then does.
  template <class Work>
  void run(Index count, const Work& work, Order order = Order::Any) {
    if (isShared(count)) {
      distribute(count, order, &work, [](const void* erased, Index task, int member) {
        (*static_cast<const Work*>(erased))(task, member);
      });
    } else {
      for (Index task = 0; task < count; ++task) work(task, 0);
    }
  }

  /// How `split` cuts [0, length).
  static Index piecesOf(Index length) { return std::max(1, length / kGrain); }
  static Span piece(Index task, Index length) {
    return {task * kGrain, task + 1 == piecesOf(length) ? length : (task + 1) * kGrain};
  }

  /// Calls work(span) on consecutive pieces of [0, length).
  template <class Work>
  void split(Index length, const Work& work) {
    run(piecesOf(length), [&](Index task, int) { work(piece(task, length)); });
  }

  /// The results of work(task), joined in order by +=.
  template <class Work>
  auto sum(Index count, const Work& work) {
    using Total = decltype(work(0));
    if (count == 1) return work(0);
    Total total{};
    if (!isShared(count)) {
      for (Index task = 0; task < count; ++task) total += work(task);
      return total;
    }
    static_assert(std::is_trivially_copyable_v<Total>);
    parts_.resize(std::max(parts_.size(), count * sizeof(Total)));
    run(count, [&](Index task, int) {
      const Total part = work(task);
      std::memcpy(&parts_[task * sizeof(Total)], &part, sizeof(Total));
    });
    for (Index task = 0; task < count; ++task) {
      Total part{};
      std::memcpy(&part, &parts_[task * sizeof(Total)], sizeof(Total));
      total += part;
    }
    return total;
  }

  /// The results of work(span) on consecutive pieces of [0, length), joined in order by +=.
  template <class Work>
  auto splitSum(Index length, const Work& work) {
    return sum(piecesOf(length), [&](Index task) { return work(piece(task, length)); });
  }

  /// Has a lent thread, whenever it has nothing else to do, call step() until that returns false.
  /// The caller does not wait, so `step` must own its data.
  void runWhenIdle(std::function<bool()> step);

  /// Work on fewer entries of a matrix is done before a sleeping thread could wake.
  static bool isWorthAThread(std::size_t entries) {
    constexpr std::size_t kLeastEntries = 5000;
    return entries >= kLeastEntries;
  }

  /// Work that a lent thread may do while the caller goes on, with the team or without. If another
  /// is still waiting for a thread, it is left to `join`. It may throw, but must not use the team.
  /// On any thread, it runs in the InterruptibleScope in which it was made.
  class SideTask {
   public:
    /// Unless it `isWorthAThread`, it waits for `join`.
    SideTask(Team& team, bool isWorthAThread, std::function<void()> work);
    /// Withdraws the work, or if it has begun, waits for it.
    ~SideTask();
    SideTask(const SideTask&) = delete;
    SideTask& operator=(const SideTask&) = delete;

    /// Does the work, or waits for it, and throws what it threw.
    void join();

   private:
    friend struct TaskQueue;
    bool withdraw();

    std::function<void()> work_;
    const Deadline& deadline_ = InterruptibleScope::deadline();
    std::shared_ptr<TaskQueue> offeredTo_;
    std::exception_ptr failure_;
    std::atomic<bool> isDone_{false};
  };

 private:
  using Call = void (*)(const void*, Index, int);

  bool isShared(Index count) { return count > 1 && !isDistributing_ && size() > 1; }
  TaskQueue& queue();
  /// Borrows threads until there are so many members, or no core is spare.
  void recruit(int members);
  void distribute(Index count, Order order, const void* work, Call call);

  std::optional<Pool::BusyThread> caller_;
  bool isDistributing_ = false;
  int limit_ = 0;
  int size_ = 0;  ///< 0 until it is needed.
  std::shared_ptr<TaskQueue> queue_;
  std::vector<std::byte> parts_;  ///< Of a sum. Kept, so that iterations allocate nothing.
};

/// Waits for another member of a team, which is never far behind.
template <class Condition>
void spinUntil(const Condition& condition) {
  // After about a microsecond the other may have lost its core, so offer ours.
  constexpr int kEagerChecks = 2000;
  for (int checks = 0; !condition();) {
    if (checks < kEagerChecks) {
      ++checks;
    } else {
      std::this_thread::yield();
    }
  }
}

}  // namespace coneprog
