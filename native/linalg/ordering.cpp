#include "linalg/ordering.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "linalg/dissection.hpp"
#include "linalg/symbolic.hpp"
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
// With more of the entries than this in long rows, it is not tried.
constexpr double kHubFraction = 0.6;
// CHOLMOD's guess at what METIS needs: ten indices of 64 bits for an entry in each triangle.
constexpr double kDissectionBytesPerEntry = 160;

/// Whether most entries lie in rows longer than √n. Such a graph has no small separators, and METIS
/// is slow on it.
bool isMostlyHubs(const Pattern& lower) {
  Indices degree(lower.size(), 0);
  for (Index j = 0; j < lower.size(); ++j) degree[j] = lower.length(j);
  for (const Index i : lower.index) ++degree[i];
  const double longest = std::sqrt(lower.size());
  Index inHubs = 0;
  for (Index j = 0; j < lower.size(); ++j) {
    for (Index k = lower.start[j]; k < lower.start[j + 1]; ++k)
      inHubs += std::max(degree[j], degree[lower.index[k]]) > longest ? 1 : 0;
  }
  return inHubs > kHubFraction * sizeOf(lower.index);
}

}  // namespace

double costOf(const Ordering& ordering) {
  return ordering.flops + kFlopsPerFactorEntry * ordering.entries;
}

double orderingWork(const Pattern& lower) {
  return sizeOf(lower.index) + kEntriesPerUnknown * lower.size();
}

Ordering findFirstOrder(const Pattern& lower) {
  if (!isDense(lower)) return orderByMinimumFill(lower, FillScore::Mean);
  const double n = lower.size();
  Ordering natural{Indices(lower.size()), n * n / 2, n * n * n / 3};
  std::iota(natural.order.begin(), natural.order.end(), 0);
  return natural;
}

void improveOrder(const Pattern& lower, Ordering& ordering, Context& context) {
  if (isDense(lower) || ordering.flops < kFlopsPerEntryWorthDissecting * orderingWork(lower))
    return;
  if (isMostlyHubs(lower)) return;
  const double entries = static_cast<double>(lower.index.size()) + lower.size();
  const double bytes = kDissectionBytesPerEntry * entries;
  auto trials = runTrials(context, 2, bytes, [&](Index k, MemoryBudget& memory) {
    if (k == 1) return orderByMinimumFill(lower, FillScore::Total);
    memory.require(bytes, "the ordering");
    return orderByMinimumFill(lower, FillScore::Mean, dissect(lower));
  });
  for (std::optional<Ordering>& trial : trials) {
    if (trial && costOf(*trial) < costOf(ordering)) ordering = std::move(*trial);
  }
}

Indices findOrder(const Pattern& lower, Context& context) {
  Ordering ordering = findFirstOrder(lower);
  improveOrder(lower, ordering, context);
  return std::move(ordering.order);
}

}  // namespace coneprog
