// The orthogonal matrix Q of a cone's scaling. Its first two columns are (1, ±u)/√2, and the others
// are those of the Householder reflection that takes the unit vector u to the first axis.
//
// u(k) is the k-th entry of u, from 1, and vₖ is the T at v + k × stride.
#pragma once

#include <cstddef>

#include "linalg/simd.hpp"

namespace coneprog {

inline constexpr double kRootHalf = 0.70710678118654752440;

template <class T>
T signOf(const T& v) {
  return v < 0 ? T{} - 1 : T{} + 1;
}

/// Σ u(k) vₖ from k = 2 on. Four sums at once hide the latency of addition in a wide cone.
template <class T, class Axis>
T dotOfRest(Index size, const Axis& u, const double* v, std::ptrdiff_t stride) {
  const auto term = [&](Index k) -> T { return u(k) * load<T>(v + k * stride); };
  T sum{};
  Index k = 2;
  for (; k + 4 <= size; k += 4) sum += (term(k) + term(k + 1)) + (term(k + 2) + term(k + 3));
  for (; k < size; ++k) sum += term(k);
  return sum;
}

/// v = diag(stretch, 1/stretch, 1, …) Q'v
template <class T, class Axis>
void turnToAxes(Index size, const Axis& u, double stretch, double* v, std::ptrdiff_t stride) {
  const auto sign = signOf(u(1));
  const T head = load<T>(v);
  const T first = load<T>(v + stride);
  const T along = u(1) * first + dotOfRest<T>(size, u, v, stride);
  const T factor = (along + sign * first) / (1 + sign * u(1));
  store(v, (head + along) * (kRootHalf * stretch));
  store(v + stride, (head - along) * (kRootHalf / stretch));
  for (Index k = 2; k < size; ++k) store(v + k * stride, load<T>(v + k * stride) - factor * u(k));
}

/// v = Q diag(stretch, 1/stretch, 1, …) v
template <class T, class Axis>
void turnFromAxes(Index size, const Axis& u, double stretch, double* v, std::ptrdiff_t stride) {
  const auto sign = signOf(u(1));
  const T plus = load<T>(v) * (kRootHalf * stretch);
  const T minus = load<T>(v + stride) * (kRootHalf / stretch);
  const T rest = dotOfRest<T>(size, u, v, stride);
  const T factor = plus - minus - rest / (1 + sign * u(1));
  store(v, plus + minus);
  store(v + stride, (plus - minus) * u(1) - sign * rest);
  for (Index k = 2; k < size; ++k) store(v + k * stride, load<T>(v + k * stride) + factor * u(k));
}

}  // namespace coneprog
