#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "support/system_limits.hpp"

namespace coneprog {

/// The process's threads: at most one per core, started on demand. They run whole solves, and are
/// lent to running ones while cores are spare. Where the system allows fewer, those do all the
/// work.
class Pool {
 public:
  static Pool& shared();

  /// Asking the system takes longer than a small solve, so that is put off until it matters.
  static int cores() {
    static const int count = usableCores();
    return count;
  }

  /// Whether there is a thread, or one could be started. Once true, it stays so.
  bool hasThread();

  /// Queues a job, which starts when a thread is free. Throws a Limit error if there is none at
  /// all.
  void submit(std::function<void()> job);

  /// What a lent thread works for. The pool keeps it alive meanwhile.
  struct Borrower {
    virtual ~Borrower() = default;
    virtual void serve(int member) noexcept = 0;
  };
  /// Lends a thread if a core is spare right now, and says whether it did. Unless that is a new
  /// thread, nothing is allocated.
  bool lend(std::shared_ptr<Borrower> borrower, int member);

  /// Whether lent threads should come back, because solves are waiting for a core.
  [[nodiscard]] bool isOversubscribed() const {
    return demand_.load(std::memory_order_relaxed) > cores();
  }
  [[nodiscard]] bool hasSpareCore() const {
    return demand_.load(std::memory_order_relaxed) < cores();
  }

  /// Counts the calling thread as a busy core for its lifetime, unless the pool already does.
  class BusyThread {
   public:
    BusyThread();
    ~BusyThread();
    BusyThread(const BusyThread&) = delete;
    BusyThread& operator=(const BusyThread&) = delete;

   private:
    bool counted_;
  };

 private:
  Pool();
  /// Starts a thread if one more job needs it. Returns false if the system refuses.
  bool findThread();
  void serve();

  std::atomic<int> demand_{0};  // Jobs queued or running, and BusyThreads.
  // Until the next solve, so that the system is not asked again for each parallel loop.
  std::atomic<bool> wasRefusedThread_{false};
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> jobs_;
  std::vector<std::pair<std::shared_ptr<Borrower>, int>> loans_;
  int threads_ = 0;
  int idle_ = 0;
};

}  // namespace coneprog
