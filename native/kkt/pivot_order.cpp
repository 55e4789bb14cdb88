#include "kkt/pivot_order.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <limits>
#include <utility>

#include "kkt/edges.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

// A node of at most this degree causes little fill, whatever its neighbours are.
constexpr Index kLowDegree = 16;

/// Threads may set the same one at once.
using Marks = Array<std::atomic<bool>>;
void mark(std::atomic<bool>& flag) { flag.store(true, std::memory_order_relaxed); }

Pattern neighboursOfWeakColumns(const ReducedSystem& system) {
  const Diagonal* kinds = system.diagonalKind.data();
  Pattern neighbours;
  if (std::find(kinds, kinds + system.columns, Diagonal::Shift) == kinds + system.columns)
    return neighbours;
  neighbours.start = sortIntoBuckets(
      system.columns,
      [&](const auto& put) {
        forEachEntry(system, [&](Index column, Index row, Index) {
          if (kinds[column] == Diagonal::Shift)
            put(column, [&](Index place) { neighbours.index[place] = row; });
        });
      },
      [&](Index count) { neighbours.index.resize(count); });
  return neighbours;
}

}  // namespace

Array<char> chooseFirstPivots(const ReducedSystem& system, Span candidates, Team& team) {
  const Index nodes = system.nodes();
  Indices degree(nodes, 0);
  for (const Coupling& coupling : system.couplings)
    ++degree[coupling.first], ++degree[coupling.second];
  for (const Index column : system.B.index) ++degree[column];
  for (Index r = 0; r < system.B.size(); ++r) degree[system.columns + r] = system.B.length(r);
  Reals nearby(nodes, 0.0);  // The sum of the neighbours' degrees.
  if (std::any_of(degree.begin(), degree.end(), [](Index own) { return own > kLowDegree; })) {
    forEachEntry(system, [&](Index column, Index row, Index) {
      nearby[column] += degree[row];
      nearby[row] += degree[column];
    });
  }

  // A node is chosen if it ranks before all its open neighbours. A narrow cone's scaling mixes
  // large and small directions, and only an early pivot keeps them apart. Ties go by number.
  using Rank = std::uint64_t;
  constexpr Rank kClosed = std::numeric_limits<Rank>::max();
  Array<Rank> rank(nodes, kClosed);
  Index open = 0;
  for (Index i = candidates.begin; i < candidates.end; ++i) {
    const double own = degree[i];
    const Diagonal kind = system.diagonalKind[i];
    if (kind == Diagonal::Shift || (own > kLowDegree && own * own > nearby[i])) continue;
    const Rank isLate = kind == Diagonal::NarrowCone ? 0 : 1;
    rank[i] = isLate << 62 | static_cast<Rank>(degree[i]) << 31 | static_cast<Rank>(i);
    ++open;
  }
  Array<char> chosen(nodes, false);
  const Rank* ranks = rank.data();
  constexpr int kRounds = 2;  // Later ones find few nodes.
  for (int round = 1; open > 0; ++round) {
    Marks isBeaten(nodes);
    forEachEntry(system, team, [marks = isBeaten.data(), ranks](Index column, Index row, Index) {
      mark(marks[ranks[column] > ranks[row] ? column : row]);
    });
    for (Index i = 0; i < nodes; ++i) {
      if (rank[i] != kClosed && !isBeaten[i]) chosen[i] = true, rank[i] = kClosed, --open;
    }
    if (round == kRounds || open == 0) break;
    Marks isNext(nodes);
    forEachEntry(system, team,
                 [marks = isNext.data(), is = chosen.data()](Index column, Index row, Index) {
                   if (is[column] | is[row]) mark(marks[is[column] ? row : column]);
                 });
    open = 0;
    for (Index i = 0; i < nodes; ++i) {
      rank[i] |= isNext[i] ? kClosed : 0;
      open += rank[i] == kClosed ? 0 : 1;
    }
  }
  return chosen;
}

WeakPivots::WeakPivots(const ReducedSystem& system)
    : system_(system), ofColumns_(neighboursOfWeakColumns(system)) {}

void WeakPivots::defer(const Indices& later, Indices& order, Team& team) const {
  const ReducedSystem& system = system_;
  const Index nodes = system.nodes();
  const Array<Diagonal>& kinds = system.diagonalKind;
  if (std::find(kinds.begin(), kinds.end(), Diagonal::Shift) == kinds.end()) return;
  Indices turn(nodes, kNone);  // kNone, which the first pivots keep, comes before every turn.
  Array<char> isWeak(order.size(), false);
  forEachIndex(team, sizeOf(order), [&](Index k) {
    const Index node = later[order[k]];
    if (node >= nodes) return;
    turn[node] = k;
    isWeak[k] = kinds[node] == Diagonal::Shift;
  });
  Array<char> claimed(nodes, false);
  Array<char> deferred(order.size(), false);
  Indices follower(order.size(), kNone);
  for (Index k = 0; k < sizeOf(order); ++k) {
    if (!isWeak[k]) continue;
    const Index node = later[order[k]];
    const Pattern& neighbours = node < system.columns ? ofColumns_ : system.B;
    const Index list = node < system.columns ? node : node - system.columns;
    Index matched = kNone;
    for (Index e = neighbours.start[list]; e < neighbours.start[list + 1]; ++e) {
      const Index other = neighbours.index[e];
      if (!claimed[other] && (matched == kNone || turn[other] < turn[matched])) matched = other;
    }
    if (matched == kNone) continue;
    claimed[matched] = true;
    if (turn[matched] < k) continue;
    follower[turn[matched]] = k;
    turn[node] = turn[matched];
    deferred[k] = claimed[node] = true;
  }
  Indices result;
  result.reserve(order.size());
  for (Index k = 0; k < sizeOf(order); ++k) {
    if (deferred[k]) continue;
    for (Index next = k; next != kNone; next = follower[next]) result.push_back(order[next]);
  }
  order = std::move(result);
}

}  // namespace coneprog
