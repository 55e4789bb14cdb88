#pragma once

#include <functional>

namespace coneprog {

/// False only if the pool has no thread yet, and the system will not start one.
bool canRunInBackground();

/// Queues a job for the process's thread pool. Jobs start in order, at most one per core at a time.
/// A job must not throw. The pool's threads are never joined, so they do not delay the process's
/// exit.
void runInBackground(std::function<void()> job);

}  // namespace coneprog
