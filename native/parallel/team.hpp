#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <functional>
#include <memory>
#include <thread>
#include <type_traits>

#include "parallel/pool.hpp"
#include "support/span.hpp"

namespace coneprog {

/// The threads of one solve: the caller, and whichever the pool can spare at the moment.
///
/// Work is always cut into tasks by the problem alone, and sums are taken in task order, so the
/// number of threads never changes a bit of the result.
class Team {
 public:
  /// Entries of a vector per task: some microseconds of work, against 0.1 to hand a task out.
  static constexpr Index kGrain = 4096;

  /// `threads` is the most to use, or 0 for one per core.
  explicit Team(int threads);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  [[nodiscard]] int size() const { return size_; }
  /// From now on, uses at most this many threads. Not to be called from a task.
  void shrinkTo(int threads);
  /// How many members take part in a run of so many tasks.
  [[nodiscard]] int membersFor(Index tasks) const { return tasks > 1 ? size_ : 1; }

  /// The order in which tasks start. Under `Any`, threads work from both ends, so each tends to get
  /// the part of a vector that is already in its cache.
  enum class Order { Any, Increasing };

  /// Calls work(task, member) for each task below `count`. No two that run at once have the same
  /// member, which is below membersFor(count). `work` must not throw. It may use the team only if
  /// `count` is 1.
  template <class Work>
  void run(Index count, const Work& work, Order order = Order::Any) {
    if (count > 1 && size_ > 1) {
      distribute(count, order, &work, [](const void* erased, Index task, int member) {
        (*static_cast<const Work*>(erased))(task, member);
      });
    } else {
      for (Index task = 0; task < count; ++task) work(task, 0);
    }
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
    static_assert(std::is_trivially_copyable_v<Total>);
    parts_.resize(std::max(parts_.size(), count * sizeof(Total)));
    run(count, [&](Index task, int) {
      const Total part = work(task);
      std::memcpy(&parts_[task * sizeof(Total)], &part, sizeof(Total));
    });
    Total total{};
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

  /// Has the last member, if it is idle and a core is spare, call step() until that returns false,
  /// the team ends, or a solve needs the core. The caller does not wait, so `step` must own its
  /// data.
  void runAside(std::function<bool()> step);

 private:
  using Call = void (*)(const void*, Index, int);
  struct TaskQueue;

  static Index piecesOf(Index length) { return std::max(1, length / kGrain); }
  static Span piece(Index task, Index length) {
    return {task * kGrain, task + 1 == piecesOf(length) ? length : (task + 1) * kGrain};
  }
  /// Borrows a thread for job(queue), unless the member has one.
  template <class Job>
  void recruit(int member, Job job);
  void distribute(Index count, Order order, const void* work, Call call);

  Pool::BusyThread caller_;
  int size_;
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
