#pragma once

#include <cmath>

#include "support/span.hpp"

namespace coneprog {

/// One second-order cone: s₀ ≥ ‖(s₁, s₂, …)‖, where sₖ is in row first + k × stride.
struct Cone {
  Index first;
  Index size;
  Index stride;

  [[nodiscard]] Index row(Index k) const { return first + k * stride; }
  bool operator==(const Cone& other) const {
    return first == other.first && size == other.size && stride == other.stride;
  }
};

/// Which rows belong to which cone: equalities first, then linear inequalities, then cones.
/// Small cones of equal size are interleaved in packs, one cone to each lane of a vector register.
struct ConeLayout {
  enum class Kind { Equalities, Linear, Packs, Singles, LongCones };

  /// Consecutive items of one kind, within one task. `items` are rows, or else indices into
  /// `cones`.
  struct Run {
    Kind kind;
    Span items;
  };

  ConeLayout() = default;
  /// Lays out cones of the given sizes, each at least 2. `placed[i]` tells which of `cones` the
  /// i-th became.
  ConeLayout(Index equalityCount, Index linearCount, const Indices& sizes, Indices& placed);

  /// Whether a cone is too much for one task, so that all threads take a part of it.
  [[nodiscard]] bool isShared(const Cone& cone) const;

  /// The number of complementary pairs: s'z = degree × μ.
  [[nodiscard]] Index degree() const { return linear.size() + sizeOf(cones); }

  Index rows = 0;
  Span linear;  ///< The rows before these are the equalities.
  Array<Cone> cones;
  Array<Run> runs;
  Indices tasks;   ///< Boundaries in `runs`.
  Indices shared;  ///< The cones that are in no run.
};

/// Calls visit(cone) for each cone, counting a linear row as a cone of size 1.
template <class Visit>
void forEachCone(const ConeLayout& layout, const Visit& visit) {
  for (Index i = layout.linear.begin; i < layout.linear.end; ++i) visit(Cone{i, 1, 1});
  for (const Cone& cone : layout.cones) visit(cone);
}

/// v₀ − ‖v₁‖: how far v is inside a cone, or if negative, outside.
inline double depthIn(const Cone& cone, const Reals& v) {
  if (cone.size == 1) return v[cone.first];
  double squares = 0;
  for (Index k = 1; k < cone.size; ++k) squares += v[cone.row(k)] * v[cone.row(k)];
  return v[cone.first] - std::sqrt(squares);
}

}  // namespace coneprog
