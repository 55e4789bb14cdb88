#include "cones/geometry.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "cones/kernels.hpp"
#include "support/accumulators.hpp"

namespace coneprog {
namespace {

/// The p > 0 with p − μ/p = v, and μ/p.
template <class T>
struct Parts {
  T positive;
  T negative;

  Parts(const T& v, double mu) {
    const T large = (larger(v, -v) + squareRoot(v * v + 4 * mu)) / 2;
    const T small = mu / large;
    positive = v > 0 ? large : small;
    negative = v > 0 ? small : large;
  }
};

}  // namespace

void raiseIntoCones(const ConeLayout& layout, Team& team, Point& point) {
  const std::array both{point.s.data(), point.z.data()};
  const auto linear = [both](auto at) {
    const NumberOf<decltype(at)> zero{};
    for (double* v : both) at.set(v, larger(zero, at(v)));
    return zero;
  };
  visitCones(team, layout, skip, linear, [both](auto at) {
    for (double* v : both) at.set(v, 0, larger(squareRoot(at.tailDot(v, v)), at(v, 0)));
    return NumberOf<decltype(at)>{};
  });
}

void centrePairs(const ConeLayout& layout, double beta, double mu, Team& team, Point& point) {
  double* s = point.s.data();
  double* z = point.z.data();
  const double inverse = 1 / beta;
  const auto linear = [=](auto at) {
    const Parts parts(at(s) * inverse - beta * at(z), mu);
    at.set(s, beta * parts.positive);
    at.set(z, inverse * parts.negative);
    return NumberOf<decltype(at)>{};
  };
  visitCones(team, layout, skip, linear, [=](auto at) {
    using T = NumberOf<decltype(at)>;
    at.forTail([=](auto row) { row.set(s, row(s) * inverse - beta * row(z)); }, 0);
    const T tail = squareRoot(at.tailDot(s, s));
    const Parts high(at(s, 0) + tail, mu);
    const Parts low(at(s, 0) - tail, mu);
    const T toUnit = tail > 0 ? 0.5 / tail : T{};
    at.forTail([=](auto row) {
      const auto direction = row(s) * toUnit;
      row.set(s, beta * (high.positive - low.positive) * direction);
      row.set(z, inverse * (high.negative - low.negative) * direction);
    });
    at.set(s, 0, beta * (high.positive + low.positive) / 2);
    at.set(z, 0, inverse * (high.negative + low.negative) / 2);
    return T{};
  });
}

Indices columnsOutside(const RowMatrix& A, const Cone& cone, const Reals& x) {
  struct Share {
    double head = 0;
    Norm tail;
  };
  std::map<Index, Share> shares;
  for (Index k = 0; k < cone.size; ++k) {
    for (Index at = A.start[cone.row(k)]; at < A.start[cone.row(k) + 1]; ++at) {
      const double term = -A.value[at] * x[A.column[at]];
      if (term == 0) continue;
      Share& share = shares[A.column[at]];
      if (k == 0) {
        share.head = term;
      } else {
        share.tail.add(term);
      }
    }
  }
  Indices outside;
  for (const auto& [j, share] : shares) {
    if (share.tail.value() > share.head) outside.push_back(j);
  }
  return outside;
}

}  // namespace coneprog
