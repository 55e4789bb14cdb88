// The factorisation of SignedLdl: which thread works on which panel, and what it waits for.
#include "linalg/signed_ldl.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "linalg/product.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {

SignedLdl::SignedLdl(Symbolic symbolic, Reals signs, Context& context)
    : panels_(std::move(symbolic)), finished_(panels_.list.size() + panels_.partialSums.size()) {
  context.memory.spend(static_cast<double>(panels_.entries) * sizeof(double) +
                           PanelKernel::bytesFor(panels_) +
                           static_cast<double>(bytesOf(panels_.list, panels_.rows,
                                                       panels_.forwardRows, panels_.updates)),
                       "the factor");
  factor_ = {std::move(signs), zeros(panels_.entries), Reals(panels_.size), Reals(panels_.size)};
}

double SignedLdl::bytesPerThread() const {
  if (panels_.factorTasks.size() == 1) return 0;
  return PanelKernel::bytesFor(panels_) + sizeof(blas::Workspace);
}

bool SignedLdl::factor(const LdlInput& input, Context& context) {
  while (sizeOf(kernels_) < context.team.membersFor(sizeOf(panels_.factorTasks)))
    kernels_.emplace_back(panels_, factor_);
  for (auto& flag : finished_) flag.store(false, std::memory_order_relaxed);
  isInterrupted_ = false;
  const auto runTask = [&](Index t, int member) {
    const FactorTask& task = panels_.factorTasks[t];
    PanelKernel& kernel = kernels_[member];
    if (t > 0 && context.deadline.passed()) isInterrupted_ = true;
    DeadlinePoll poll(context.deadline);
    vectorised([&] {
      if (task.sumToCompute != kNone) {
        sumUpdates(panels_.partialSums[task.sumToCompute], kernel, poll);
        finished_[itemOfSum(task.sumToCompute)].store(true, std::memory_order_release);
      }
      for (Index p = task.panels.begin; p < task.panels.end; ++p) {
        factorPanel(p, p == task.panels.begin ? task.sumsToAdd : Span(), input, kernel, poll);
        finished_[p].store(true, std::memory_order_release);
      }
    });
  };
  context.team.run(sizeOf(panels_.factorTasks), runTask, Team::Order::Increasing);
  if (isInterrupted_) throw Interrupted();
  return std::all_of(factor_.d.begin(), factor_.d.end(),
                     [](double pivot) { return std::isfinite(pivot) && pivot != 0; });
}

inline void SignedLdl::waitFor(Index item) const {
  spinUntil([&] { return finished_[item].load(std::memory_order_acquire); });
}

inline bool SignedLdl::mayWorkOn(const Panel& panel, DeadlinePoll& poll) {
  if (poll.passedAfter(panel.entries())) isInterrupted_ = true;
  return !isInterrupted_.load(std::memory_order_relaxed);
}

inline void SignedLdl::sumUpdates(const PartialSum& sum, PanelKernel& kernel, DeadlinePoll& poll) {
  Panel block = panels_.list[sum.target];
  if (!mayWorkOn(block, poll)) return;
  block.values = sum.values;
  kernel.beginPartialSum(block);
  subtractUpdates(block, sum.updates, kernel, poll);
  kernel.finishPartialSum(block);
}

inline void SignedLdl::factorPanel(Index p, Span sums, const LdlInput& input, PanelKernel& kernel,
                                   DeadlinePoll& poll) {
  const Panel& panel = panels_.list[p];
  if (!mayWorkOn(panel, poll)) return;
  kernel.begin(panel);
  kernel.load(panel, input);
  const Index own =
      sums.size() > 0 ? panels_.partialSums[sums.end - 1].updates.end : panels_.updateStart[p];
  subtractUpdates(panel, {own, panels_.updateStart[p + 1]}, kernel, poll);
  for (Index s = sums.begin; s < sums.end; ++s) {
    waitFor(itemOfSum(s));
    kernel.addPartialSum(panel, panels_.partialSums[s].values);
  }
  kernel.finish(panel);
}

inline void SignedLdl::subtractUpdates(const Panel& target, Span updates, PanelKernel& kernel,
                                       DeadlinePoll& poll) {
  // All the updates of a narrow panel take no longer than one pass over the factor.
  const bool isWide = target.width > kStrip;
  for (Index u = updates.begin; u < updates.end; ++u) {
    if (u + 2 * kPrefetchAhead < updates.end) {
      prefetch(&panels_.list[panels_.updates[u + 2 * kPrefetchAhead].source]);
      const PanelUpdate& ahead = panels_.updates[u + kPrefetchAhead];
      const Panel& panelAhead = panels_.list[ahead.source];
      prefetch(&factor_.l[panelAhead.values + ahead.from]);
      prefetch(&panels_.rows[panelAhead.rows + ahead.from]);
    }
    waitFor(panels_.updates[u].source);
    if (isWide && !mayWorkOn(panels_.list[panels_.updates[u].source], poll)) return;
    kernel.subtract(target, panels_.updates[u]);
  }
}

}  // namespace coneprog
