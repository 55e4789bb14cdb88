#pragma once

#include <algorithm>

#include "kkt/reduced_system.hpp"

namespace coneprog {

/// The augmented matrix gives each wide cone two extra nodes, after the system's own, which carry
/// its u and v. This calls visit(node, later node, entry) for each entry of those.
template <class Visit>
void forEachExtraEdge(const ReducedSystem& system, const Visit& visit) {
  Index extra = system.nodes();
  for (const WideBlock& block : system.wide) {
    Index entry = block.vectors;
    for (const Index end = extra + 2; extra < end; ++extra) {
      for (Index node = block.nodes.begin; node < block.nodes.end; ++node)
        visit(node, extra, entry++);
    }
  }
}

/// The same for every entry off that matrix's diagonal.
template <class Visit>
void forEachEdge(const ReducedSystem& system, const Visit& visit) {
  forEachEntry(system, visit);
  forEachExtraEdge(system, visit);
}

/// These two do the same in any order.
template <class Visit>
void forEachEntry(const ReducedSystem& system, Team& team, const Visit& visit) {
  const Pattern& B = system.B;
  team.split(sizeOf(system.couplings), [&](Span span) {
    for (Index k = span.begin; k < span.end; ++k)
      visit(system.couplings[k].first, system.couplings[k].second, sizeOf(B.index) + k);
  });
  team.split(sizeOf(B.index), [&](Span span) {
    auto end = std::upper_bound(B.start.begin(), B.start.end(), span.begin);
    for (Index k = span.begin; k < span.end; ++end) {
      const Index row = system.columns + static_cast<Index>(end - B.start.begin()) - 1;
      for (const Index last = std::min(*end, span.end); k < last; ++k) visit(B.index[k], row, k);
    }
  });
}

template <class Visit>
void forEachEdge(const ReducedSystem& system, Team& team, const Visit& visit) {
  forEachEntry(system, team, visit);
  forEachExtraEdge(system, visit);
}

inline Index nodesWithExtras(const ReducedSystem& system) {
  return system.nodes() + 2 * sizeOf(system.wide);
}

/// The sign of a node's pivot. An extra node has just that on its diagonal, so that eliminating
/// the two would add u u' to their block and subtract v v'.
inline double pivotSign(const ReducedSystem& system, Index node) {
  const Index extra = node - system.nodes();
  if (extra < 0) return system.sign(node);
  return (extra % 2 == 0 ? -1 : 1) * system.sign(system.wide[extra / 2].nodes.begin);
}

}  // namespace coneprog
