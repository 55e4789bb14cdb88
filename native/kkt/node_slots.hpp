#pragma once

#include "kkt/reduced_system.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {

/// Copies some nodes out of a StepSolver's vectors, into an order of their own, and back. Two
/// vectors are interleaved. A wide cone's extra nodes are in no vector, and start as zero.
class NodeSlots {
 public:
  NodeSlots() = default;
  NodeSlots(const ReducedSystem& system, Indices nodes) : slots_(std::move(nodes)) {
    for (Index& slot : slots_) slot = slot < system.nodes() ? system.slot[slot] : kNone;
  }

  void gather(Vectors from, double* y, Team& team) const {
    forEach(from, team, [y](std::ptrdiff_t k, const double* v, Index slot) {
      y[k] = slot == kNone ? 0 : v[slot];
    });
  }

  void scatter(const double* y, Vectors to, Team& team) const {
    forEach(to, team, [y](std::ptrdiff_t k, double* v, Index slot) {
      if (slot != kNone) v[slot] = y[k];
    });
  }

 private:
  template <class Copy>
  void forEach(Vectors vectors, Team& team, const Copy& copy) const {
    team.split(sizeOf(slots_), [&](Span span) {
      const Index* slots = slots_.data();
      double* v = vectors[0];
      if (vectors.size() == 1) {
        for (Index k = span.begin; k < span.end; ++k) copy(k, v, slots[k]);
        return;
      }
      double* w = vectors[1];
      for (std::ptrdiff_t k = span.begin; k < span.end; ++k)
        copy(2 * k, v, slots[k]), copy(2 * k + 1, w, slots[k]);
    });
  }

  Indices slots_;
};

}  // namespace coneprog
