// The orthogonal matrix Q of a cone's scaling. Its first two columns are (1, ±u)/√2, and the others
// are those of the Householder reflection that takes the unit vector u to the first axis.
//
// vₖ is the T at v + k × stride. A Tail has u, from u₁, and works on the rest of v, from v₂.
#pragma once

#include <cstddef>

#include "cones/layout.hpp"
#include "linalg/simd.hpp"

namespace coneprog {

inline constexpr double kRootHalf = 0.70710678118654752440;

template <class T>
T signOf(const T& v) {
  return v < 0 ? T{} - 1 : T{} + 1;
}

/// A Tail whose u is in the cone's rows of w.
template <class T>
struct StridedTail {
  Cone cone;
  const double* w;
  double* v;
  std::ptrdiff_t stride;

  [[nodiscard]] double firstOfAxis() const { return w[cone.row(1)]; }

  /// Σ uₖ vₖ. Four sums at once hide the latency of addition in a tall cone.
  [[nodiscard]] T dotOfRest() const {
    const auto term = [&](Index k) -> T { return w[cone.row(k)] * load<T>(v + k * stride); };
    T sum{};
    Index k = 2;
    for (; k + 4 <= cone.size; k += 4) sum += (term(k) + term(k + 1)) + (term(k + 2) + term(k + 3));
    for (; k < cone.size; ++k) sum += term(k);
    return sum;
  }

  /// vₖ += factor uₖ
  void addToRest(const T& factor) const {
    for (Index k = 2; k < cone.size; ++k)
      store(v + k * stride, load<T>(v + k * stride) + factor * w[cone.row(k)]);
  }
};

/// v = diag(stretch, 1/stretch, 1, …) Q'v
template <class T, class Tail>
void turnToAxes(const Tail tail, double stretch, double* v, std::ptrdiff_t stride) {
  const auto u1 = tail.firstOfAxis();
  const auto sign = signOf(u1);
  const T head = load<T>(v);
  const T first = load<T>(v + stride);
  const T along = u1 * first + tail.dotOfRest();
  store(v, (head + along) * (kRootHalf * stretch));
  store(v + stride, (head - along) * (kRootHalf / stretch));
  tail.addToRest(-(along + sign * first) / (1 + sign * u1));
}

/// v = Q diag(stretch, 1/stretch, 1, …) v
template <class T, class Tail>
void turnFromAxes(const Tail tail, double stretch, double* v, std::ptrdiff_t stride) {
  const auto u1 = tail.firstOfAxis();
  const auto sign = signOf(u1);
  const T plus = load<T>(v) * (kRootHalf * stretch);
  const T minus = load<T>(v + stride) * (kRootHalf / stretch);
  const T rest = tail.dotOfRest();
  store(v, plus + minus);
  store(v + stride, (plus - minus) * u1 - sign * rest);
  tail.addToRest(plus - minus - rest / (1 + sign * u1));
}

}  // namespace coneprog
