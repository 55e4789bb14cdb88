#include "linalg/cholmod.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "linalg/cholmod_session.hpp"

namespace coneprog {
namespace {

// Supernodes are merged less eagerly than CHOLMOD would: our kernel is quick on narrow ones, and
// every stored zero is paid for in each triangular solve. These are its `nrelax` and `zrelax`.
constexpr std::array<std::size_t, 3> kMergedColumns{0, 4, 32};
constexpr std::array<double, 3> kMergedZeros{0.3, 0.1, 0.05};
// Up to this many unknowns, or with this fraction of all entries, no order would repay its
// analysis.
constexpr Index kLargestUnanalysed = 12;
constexpr double kDenseFraction = 0.8;
// Smaller parts are left to minimum fill, which is quicker and there about as good.
constexpr std::size_t kUndissectedUnknowns = 1000;
// METIS aborts the process if an allocation fails. So CHOLMOD can first try for a multiple of its
// guess at the need, and advises 2. Our own build is safe without that: see CholmodCall.
#ifdef CONEPROG_SYSTEM_CHOLMOD
constexpr double kMetisMemory = 2;
#else
constexpr double kMetisMemory = 0;
#endif

Symbolic denseShape(Indices order) {
  const Index n = sizeOf(order);
  Indices rows(n);
  std::iota(rows.begin(), rows.end(), 0);
  const double entries = n * (n + 1.0) / 2;
  return {
      std::move(order), {0, n}, {{0, n}, std::move(rows)}, entries, entries * (2.0 * n + 1) / 3};
}

}  // namespace

bool isDense(const Pattern& lower) {
  const double n = lower.size();
  return n <= kLargestUnanalysed || sizeOf(lower.index) >= kDenseFraction * n * (n + 1) / 2;
}

Symbolic analyse(const Pattern& lower, Indices order) {
  if (lower.size() == 0) return {{}, {0}, {}, 0, 0};
  if (isDense(lower)) return denseShape(std::move(order));
  CholmodSession session;
  cholmod_common& common = session.common;
  std::copy(kMergedColumns.begin(), kMergedColumns.end(), common.nrelax);
  std::copy(kMergedZeros.begin(), kMergedZeros.end(), common.zrelax);
  session.analyse(lower, order, 0);

  const cholmod_factor& factor = *session.factor;
  const auto copy = [](const void* data, std::size_t count) {
    return Indices(static_cast<const Index*>(data), static_cast<const Index*>(data) + count);
  };
  Symbolic result;
  result.order = std::move(order);
  result.firstColumn = copy(factor.super, factor.nsuper + 1);
  result.rows.start = copy(factor.pi, factor.nsuper + 1);
  result.rows.index = copy(factor.s, result.rows.start.back());
  result.entries = common.lnz;
  result.flops = common.fl;
  return result;
}

// CHOLMOD's own dissection asks METIS only for separators. METIS's would take over the process's
// handler for SIGTERM while it ran, and crash if that signal came.
Indices dissect(const Pattern& lower) {
  CholmodSession session;
  cholmod_common& common = session.common;
  common.method[0].nd_small = kUndissectedUnknowns;
  // Its own ordering of the parts can take minutes, and cannot be stopped.
  common.method[0].nd_camd = 0;
  common.metis_memory = kMetisMemory;
  cholmod_sparse matrix = viewOf(lower, nullptr);
  Indices order(lower.size());
  Indices parent(lower.size());
  Indices partOf(lower.size());
  Index parts = 0;
  session.callInterruptibly([&] {
    parts = static_cast<Index>(cholmod_nested_dissection(&matrix, nullptr, 0, order.data(),
                                                         parent.data(), partOf.data(), &common));
  });
  Indices height(parts, 0);
  for (Index part = 0; part < parts; ++part) {  // Children come before their parents.
    if (parent[part] >= 0) height[parent[part]] = std::max(height[parent[part]], height[part] + 1);
  }
  for (Index& part : partOf) part = height[part];
  return partOf;
}

}  // namespace coneprog
