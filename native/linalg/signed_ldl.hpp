#pragma once

#include <atomic>
#include <vector>

#include "linalg/panel_kernel.hpp"
#include "linalg/vectors.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// L D L' of a quasi-definite matrix: supernodal, left-looking, and without pivoting, since the
/// sign of every pivot is known beforehand. A pivot lost in rounding is replaced by a safe one.
class SignedLdl {
 public:
  /// `signs` has +1 or -1 for each pivot, in the order of `symbolic`.
  SignedLdl(Symbolic symbolic, Reals signs, Context& context);
  SignedLdl(const SignedLdl&) = delete;
  SignedLdl& operator=(const SignedLdl&) = delete;

  /// What each further thread would allocate.
  [[nodiscard]] double bytesPerThread() const;

  /// Returns false if the result is not finite.
  bool factor(const LdlInput& input, Context& context);

  /// A rounded H can have real pivots of the other sign, which must then be kept.
  void allowIndefinite(bool isAllowed) { factor_.mayBeIndefinite = isAllowed; }

  /// The length of the vector that solve needs: the unknowns, then scratch space.
  [[nodiscard]] Index solveLength() const { return panels_.size + sizeOf(panels_.spillRows); }
  void solve(Vectors vectors, Team& team);

 private:
  [[nodiscard]] Index itemOfSum(Index sum) const { return sizeOf(panels_.list) + sum; }
  void waitFor(Index item) const;
  /// False from when any thread has seen the deadline pass. Tasks then only mark their work done.
  bool mayWorkOn(const Panel& panel, DeadlinePoll& poll);
  void sumUpdates(const PartialSum& sum, PanelKernel& kernel, DeadlinePoll& poll);
  void factorPanel(Index p, Span sums, const LdlInput& input, PanelKernel& kernel,
                   DeadlinePoll& poll);
  void subtractUpdates(const Panel& target, Span updates, PanelKernel& kernel, DeadlinePoll& poll);
  void forward(const Panel& panel, double* x, double* column) const;
  void backward(const Panel& panel, double* x, double* column) const;
  void forwardTogether(const Panel& panel, double* x, Team& team);
  void backwardTogether(const Panel& panel, double* x, Team& team);
  void forward(const Branch& branch, Vectors vectors, int member, Team* team);
  void backward(const Branch& branch, Vectors vectors, int member, Team* team);

  Panels panels_;
  LdlFactor factor_;
  Array<std::atomic<bool>> finished_;  ///< For each panel, and then each partial sum.
  std::atomic<bool> isInterrupted_{false};
  std::vector<PanelKernel> kernels_;  ///< One per thread.
  Array<Reals> columns_;              ///< Likewise: a panel's unknowns, gathered in a solve.
};

}  // namespace coneprog
