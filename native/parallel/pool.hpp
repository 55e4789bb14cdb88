#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>

namespace coneprog {

/// The process's threads: at most one per core, started on demand. They run whole solves, and are
/// lent to running ones while cores are spare.
class Pool {
 public:
  static Pool& shared();

  [[nodiscard]] int cores() const { return cores_; }

  /// Queues a job, which starts when a core is free.
  void submit(std::function<void()> job);

  /// Starts a job if a core is spare right now, and says whether it did.
  bool lend(std::function<void()> job);

  /// Whether lent threads should come back, because solves are waiting for a core.
  [[nodiscard]] bool isOversubscribed() const {
    return demand_.load(std::memory_order_relaxed) > cores_;
  }
  [[nodiscard]] bool hasSpareCore() const {
    return demand_.load(std::memory_order_relaxed) < cores_;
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
  void enqueue(std::function<void()> job);
  void serve();

  const int cores_;
  std::atomic<int> demand_{0};  // Jobs queued or running, and BusyThreads.
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<std::function<void()>> jobs_;
  int threads_ = 0;
  int idle_ = 0;
};

}  // namespace coneprog
