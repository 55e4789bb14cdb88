#pragma once

#include "kkt/reduced_system.hpp"

namespace coneprog {

/// The augmented matrix gives each wide cone two extra nodes, after the system's own, which carry
/// its u and v. This calls visit(node, later node, entry) for each entry off its diagonal.
template <class Visit>
void forEachEdge(const ReducedSystem& system, const Visit& visit) {
  forEachEntry(system, visit);
  Index extra = system.nodes();
  for (const WideBlock& block : system.wide) {
    Index entry = block.vectors;
    for (const Index end = extra + 2; extra < end; ++extra) {
      for (Index node = block.nodes.begin; node < block.nodes.end; ++node)
        visit(node, extra, entry++);
    }
  }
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
