#include "addon/exit_guard.hpp"

#include <cstdlib>
#include <mutex>
#include <unordered_set>

namespace coneprog::addon {
namespace {

class GuardedSolves {
 public:
  static GuardedSolves& shared() {
    // Never destroyed: worker threads may still end their solves while the process exits.
    static GuardedSolves& solves = *new GuardedSolves();
    return solves;
  }

  void add(BackgroundSolve& solve) {
    const std::lock_guard lock(mutex_);
    solves_.insert(&solve);
  }

  void remove(BackgroundSolve& solve) {
    const std::lock_guard lock(mutex_);
    solves_.erase(&solve);
  }

 private:
  GuardedSolves() {
    // Windows ends all other threads before a DLL's handlers run, so there this would wait for
    // ever.
#ifndef _WIN32
    // Handlers run last to first, so this one precedes those of every library already loaded.
    static_cast<void>(std::atexit([] { shared().abandonAll(); }));
#endif
  }

  void abandonAll() {
    const std::lock_guard lock(mutex_);
    for (BackgroundSolve* solve : solves_) solve->disconnect();
    for (BackgroundSolve* solve : solves_) solve->abandon();
  }

  std::mutex mutex_;
  std::unordered_set<BackgroundSolve*> solves_;
};

}  // namespace

ExitGuard::ExitGuard(BackgroundSolve& solve) : solve_(solve) { GuardedSolves::shared().add(solve); }

ExitGuard::~ExitGuard() { GuardedSolves::shared().remove(solve_); }

}  // namespace coneprog::addon
