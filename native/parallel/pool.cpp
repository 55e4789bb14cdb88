#include "parallel/pool.hpp"

#include <exception>
#include <thread>
#include <utility>

#include "coneprog/coneprog.hpp"
#include "parallel/background.hpp"

#ifdef _WIN32
#include <windows.h>
#elif defined(__APPLE__)
#include <dlfcn.h>
#endif

namespace coneprog {
namespace {

/// Node unloads an addon with the last worker thread that used it, but the pool's threads outlive
/// that. On Linux the linker's `-z nodelete` does this.
void keepLibraryLoaded() {
#ifdef _WIN32
  HMODULE library = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&keepLibraryLoaded), &library);
#elif defined(__APPLE__)
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&keepLibraryLoaded), &library) != 0)
    dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
#endif
}

bool& threadIsCounted() {
  thread_local bool counted = false;
  return counted;
}

}  // namespace

Pool::Pool() { keepLibraryLoaded(); }

Pool& Pool::shared() {
  // Never destroyed: its threads may still be running while the process exits.
  static Pool& pool = *new Pool();
  return pool;
}

bool Pool::findThread() {
  if (idle_ > static_cast<int>(jobs_.size() + loans_.size()) || threads_ == cores()) return true;
  if (wasRefusedThread_) return false;
  try {
    loans_.reserve(cores());
    std::thread([this] { serve(); }).detach();
  } catch (const std::exception&) {
    wasRefusedThread_ = true;
    return false;
  }
  ++threads_;
  ++idle_;
  return true;
}

bool Pool::hasThread() {
  const std::lock_guard lock(mutex_);
  wasRefusedThread_ = false;
  return threads_ > 0 || findThread();
}

void Pool::submit(std::function<void()> job) {
  const std::lock_guard lock(mutex_);
  wasRefusedThread_ = false;
  if (!findThread() && threads_ == 0)
    throw Error(ErrorCode::Limit, "The system would not start a thread for the solve.");
  jobs_.push_back(std::move(job));
  ++demand_;
  wake_.notify_one();
}

bool Pool::lend(std::shared_ptr<Borrower> borrower, int member) {
  const std::lock_guard lock(mutex_);
  if (!hasSpareCore() || !findThread()) return false;
  loans_.emplace_back(std::move(borrower), member);
  ++demand_;
  wake_.notify_one();
  return true;
}

void Pool::serve() {
  threadIsCounted() = true;
  std::unique_lock lock(mutex_);
  for (;;) {
    wake_.wait(lock, [this] { return !jobs_.empty() || !loans_.empty(); });
    --idle_;
    if (loans_.empty()) {
      const std::function<void()> job = std::move(jobs_.front());
      jobs_.pop_front();
      lock.unlock();
      job();
    } else {
      const auto [borrower, member] = std::move(loans_.back());
      loans_.pop_back();
      lock.unlock();
      borrower->serve(member);
    }
    lock.lock();
    --demand_;
    ++idle_;
  }
}

Pool::BusyThread::BusyThread() : counted_(!std::exchange(threadIsCounted(), true)) {
  if (!counted_) return;
  ++shared().demand_;
  shared().wasRefusedThread_ = false;
}

Pool::BusyThread::~BusyThread() {
  if (!counted_) return;
  --shared().demand_;
  threadIsCounted() = false;
}

bool canRunInBackground() { return Pool::shared().hasThread(); }

void runInBackground(std::function<void()> job) { Pool::shared().submit(std::move(job)); }

}  // namespace coneprog
