#pragma once

#include <vector>

namespace coneprog {

/// Lets an exception leave a call into CHOLMOD, which itself cannot be stopped, and whose METIS
/// aborts the process when memory runs out.
///
/// While one lives, SuiteSparse's allocations and matrix products on this thread throw Interrupted
/// once the InterruptibleScope's deadline has passed, and an allocation that fails throws
/// std::bad_alloc. Unless the call has returned, the destructor frees all that it allocated, so
/// nothing else may point to that. This has no effect on a system's CHOLMOD, which was not built
/// with linalg/cholmod_hooks.h.
class CholmodCall {
 public:
  CholmodCall() { current() = this; }
  ~CholmodCall();
  CholmodCall(const CholmodCall&) = delete;
  CholmodCall& operator=(const CholmodCall&) = delete;

  /// Leaves the blocks that are still allocated to their owners.
  void markReturned() { blocks_.clear(); }

  /// This thread's, or null.
  static CholmodCall*& current();

  /// Comes before each allocation, so that `adopt` has room.
  void prepareToAllocate();
  void* adopt(void* block);
  void forget(void* block);

 private:
  std::vector<void*> blocks_;  ///< A few hundred at most, and the latest tend to go first.
};

}  // namespace coneprog
