#pragma once

#include <cholmod.h>

#include "linalg/cholmod_call.hpp"
#include "linalg/sparse.hpp"

namespace coneprog {

/// CHOLMOD's settings and workspace, and one factor that lives in them.
class CholmodSession {
 public:
  CholmodSession();
  ~CholmodSession();
  CholmodSession(const CholmodSession&) = delete;
  CholmodSession& operator=(const CholmodSession&) = delete;

  /// Sets `factor` to the shape of L, and replaces `order` by an equivalent one. The factor is for
  /// the matrix in that order. It is supernodal from the given number of flops per entry.
  void analyse(const Pattern& lower, Indices& order, double supernodalSwitch);

  /// Makes a CholmodCall, with a workspace of its own, since an exception may leave that in any
  /// state.
  template <class Call>
  void callInterruptibly(const Call& call) {
    cholmod_free_work(&common);
    const cholmod_common before = common;
    try {
      CholmodCall scope;
      call();
      scope.markReturned();
    } catch (...) {
      common = before;
      throw;
    }
    check();
  }

  /// Throws if the last call failed.
  void check() const;

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
};

/// A symmetric matrix, or with null values its pattern, as CHOLMOD takes it.
cholmod_sparse viewOf(const Pattern& lower, const double* values);

}  // namespace coneprog
