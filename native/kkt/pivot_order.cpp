#include "kkt/pivot_order.hpp"

#include <algorithm>
#include <utility>

namespace coneprog {
namespace {

// A node of at most this degree causes little fill, whatever its neighbours are.
constexpr Index kLowDegree = 16;

Pattern neighboursOfWeakNodes(const ReducedSystem& system) {
  Pattern neighbours;
  neighbours.start = sortIntoBuckets(
      system.nodes(),
      [&](const auto& put) {
        forEachEntry(system, [&](Index column, Index row, Index) {
          if (system.diagonalKind[column] == Diagonal::Shift)
            put(column, [&](Index place) { neighbours.index[place] = row; });
          if (system.diagonalKind[row] == Diagonal::Shift)
            put(row, [&](Index place) { neighbours.index[place] = column; });
        });
      },
      [&](Index count) { neighbours.index.resize(count); });
  return neighbours;
}

}  // namespace

Array<char> chooseFirstPivots(const ReducedSystem& system, Span candidates) {
  const Index nodes = system.nodes();
  Indices degree(nodes, 0);
  forEachEntry(system, [&](Index column, Index row, Index) { ++degree[column], ++degree[row]; });
  Reals nearby(nodes, 0.0);  // The sum of the neighbours' degrees.
  forEachEntry(system, [&](Index column, Index row, Index) {
    nearby[column] += degree[row];
    nearby[row] += degree[column];
  });
  Array<char> open(nodes);
  for (Index i = candidates.begin; i < candidates.end; ++i) {
    const double own = degree[i];
    open[i] =
        system.diagonalKind[i] != Diagonal::Shift && (own <= kLowDegree || own * own <= nearby[i]);
  }
  // A narrow cone's scaling mixes large and small directions, and only an early pivot keeps them
  // apart.
  const auto rank = [&](Index node) {
    return std::pair(system.diagonalKind[node] != Diagonal::NarrowCone, degree[node]);
  };

  Array<char> chosen(nodes, false);
  constexpr int kRounds = 2;  // Later ones find few nodes.
  for (int round = 0; round < kRounds && std::find(open.begin(), open.end(), true) != open.end();
       ++round) {
    Array<char> winning = open;
    forEachEntry(system, [&](Index column, Index row, Index) {
      if (open[column] && open[row]) winning[rank(column) <= rank(row) ? row : column] = false;
    });
    forEachEntry(system, [&](Index column, Index row, Index) {
      if (winning[column]) open[row] = false;
      if (winning[row]) open[column] = false;
    });
    for (Index i = 0; i < nodes; ++i) {
      if (winning[i]) chosen[i] = true, open[i] = false;
    }
  }
  return chosen;
}

void deferWeakPivots(const ReducedSystem& system, const Indices& later, Indices& order) {
  const Index nodes = system.nodes();
  const Array<Diagonal>& kinds = system.diagonalKind;
  if (std::find(kinds.begin(), kinds.end(), Diagonal::Shift) == kinds.end()) return;
  const Pattern neighbours = neighboursOfWeakNodes(system);
  Indices turn(nodes, kNone);  // kNone, which the first pivots keep, comes before every turn.
  for (Index k = 0; k < sizeOf(order); ++k) {
    if (later[order[k]] < nodes) turn[later[order[k]]] = k;
  }
  Array<char> claimed(nodes, false);
  Array<char> deferred(order.size(), false);
  Indices follower(order.size(), kNone);
  for (Index k = 0; k < sizeOf(order); ++k) {
    const Index node = later[order[k]];
    if (node >= nodes) continue;
    Index matched = kNone;
    for (Index e = neighbours.start[node]; e < neighbours.start[node + 1]; ++e) {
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
