#include "linalg/ordering.hpp"

#include <numeric>
#include <utility>

#include "linalg/blas.hpp"
#include "linalg/cholmod.hpp"
#include "parallel/trials.hpp"

namespace coneprog {
namespace {

// An iteration's solves read each entry of the factor about ten times.
constexpr double kFlopsPerFactorEntry = 150;
// An unknown costs an ordering as much as this many entries.
constexpr double kEntriesPerUnknown = 4;
// Dissection is tried from this many flops per entry of the matrix. It then tends to save a third
// of them, which repays it over a solve.
constexpr double kFlopsPerEntryWorthDissecting = 6000;
// What dissection costs per entry: in time, as flops, and in memory, with indices of 64 bits.
constexpr double kDissectionFlopsPerEntry = 2e4;
constexpr double kDissectionBytesPerEntry = 160;

}  // namespace

double costOf(const Ordering& ordering) {
  return ordering.flops + kFlopsPerFactorEntry * ordering.entries;
}

double orderingWork(const Pattern& lower) {
  return sizeOf(lower.index) + kEntriesPerUnknown * lower.size();
}

Ordering findFirstOrder(const Pattern& lower, const Deadline& deadline) {
  if (!isDense(lower)) return orderByMinimumFill(lower, FillScore::Mean, deadline);
  const double n = lower.size();
  Ordering natural{Indices(lower.size()), n * n / 2, n * n * n / 3};
  std::iota(natural.order.begin(), natural.order.end(), 0);
  return natural;
}

void improveOrder(const Pattern& lower, Ordering& ordering, Context& context) {
  if (isDense(lower) || ordering.flops < kFlopsPerEntryWorthDissecting * orderingWork(lower))
    return;
  const double entries = static_cast<double>(lower.index.size()) + lower.size();
  const double bytes = kDissectionBytesPerEntry * entries;
  auto trials = runTrials(context, 2, bytes, [&](Index k, MemoryBudget& memory) {
    if (k == 1) return orderByMinimumFill(lower, FillScore::Total, context.deadline);
    memory.require(bytes, "the ordering");
    blas::requireTimeFor(kDissectionFlopsPerEntry * entries, context.deadline);
    return orderByDissection(lower);
  });
  for (std::optional<Ordering>& trial : trials) {
    if (trial && costOf(*trial) < costOf(ordering)) ordering = std::move(*trial);
  }
}

Indices findOrder(const Pattern& lower, Context& context) {
  Ordering ordering = findFirstOrder(lower, context.deadline);
  improveOrder(lower, ordering, context);
  return std::move(ordering.order);
}

}  // namespace coneprog
