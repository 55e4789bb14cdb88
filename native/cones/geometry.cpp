#include "cones/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "support/accumulators.hpp"

namespace coneprog {
namespace {

/// The p > 0 with p − μ/p = v.
double positivePart(double v, double mu) {
  const double sum = (std::abs(v) + std::sqrt(v * v + 4 * mu)) / 2;
  return v > 0 ? sum : mu / sum;
}

}  // namespace

void raiseIntoCones(const ConeLayout& layout, Point& point) {
  forEachCone(layout, [&](const Cone& cone) {
    for (Reals* v : {&point.s, &point.z}) (*v)[cone.first] -= std::min(0.0, depthIn(cone, *v));
  });
}

void centrePairs(const ConeLayout& layout, double beta, double mu, Point& point) {
  Reals& s = point.s;
  Reals& z = point.z;
  forEachCone(layout, [&](const Cone& cone) {
    const auto v = [&](Index k) { return s[cone.row(k)] / beta - beta * z[cone.row(k)]; };
    double squares = 0;
    for (Index k = 1; k < cone.size; ++k) squares += v(k) * v(k);
    const double tail = std::sqrt(squares);
    const double high = positivePart(v(0) + tail, mu);
    const double low = positivePart(v(0) - tail, mu);
    for (Index k = 1; k < cone.size && tail > 0; ++k) {
      const double direction = v(k) / tail;
      s[cone.row(k)] = beta * (high - low) / 2 * direction;
      z[cone.row(k)] = (mu / high - mu / low) / (2 * beta) * direction;
    }
    s[cone.first] = beta * (high + low) / 2;
    z[cone.first] = (mu / high + mu / low) / (2 * beta);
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
