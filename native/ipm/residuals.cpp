#include "ipm/residuals.hpp"

#include <algorithm>
#include <cmath>

#include "cones/kernels.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

template <class T>
T magnitude(const T& v) {
  return larger(v, -v);
}

/// One side's vectors. On entry r holds the product with A, and `sign` is that of its τ term.
struct Side {
  double* r;
  const double* variable;  // May be null.
  const double* partner;
  const double* constant;
  const double* unit;
  double sign;
};

/// Finishes and measures the entries from `i` on, for as long as a whole T fits before `end`.
template <class T>
ResidualSizes finish(const Side side, double tau, Index& i, Index end) {
  T squares{}, partnerSquares{}, weighted{}, objective{}, products{};
  T largest{}, largestPartner{}, relative{}, homogeneous{}, unscaled{};
  for (; i + kWidth<T> <= end; i += kWidth<T>) {
    const RowView<T> at{i};
    const T variable = side.variable != nullptr ? at(side.variable) : T{};
    const T partner = at(side.partner);
    const T constant = at(side.constant);
    const T withoutTau = at(side.r) + variable;
    const T r = withoutTau + side.sign * tau * constant;
    const T size = magnitude(r);
    at.set(side.r, r);
    squares += r * r;
    partnerSquares += partner * partner;
    weighted += size * magnitude(partner);
    objective += constant * partner;
    products += variable * partner;
    largest = larger(size, largest);
    largestPartner = larger(magnitude(partner), largestPartner);
    const T own = tau * magnitude(constant) + magnitude(variable);
    relative = larger(size / (own + tau), relative);
    homogeneous = larger(magnitude(withoutTau), homogeneous);
    unscaled = larger(size / at(side.unit), unscaled);
  }
  return {
      sumOf(squares),         sumOf(partnerSquares), sumOf(weighted),           sumOf(objective),
      sumOf(products),        largestOf(largest),    largestOf(largestPartner), largestOf(relative),
      largestOf(homogeneous), largestOf(unscaled)};
}

ResidualSizes finish(const Side& side, double tau, Index length, Team& team) {
  return team.splitSum(length, [&](Span span) {
    return vectorised([&] {
      Index i = span.begin;
      ResidualSizes sizes = finish<Lanes>(side, tau, i, span.end);
      sizes += finish<double>(side, tau, i, span.end);
      return sizes;
    });
  });
}

}  // namespace

void ResidualSizes::operator+=(const ResidualSizes& other) {
  squares += other.squares;
  partnerSquares += other.partnerSquares;
  weighted += other.weighted;
  objective += other.objective;
  products += other.products;
  largest = std::max(largest, other.largest);
  largestPartner = std::max(largestPartner, other.largestPartner);
  relative = std::max(relative, other.relative);
  homogeneous = std::max(homogeneous, other.homogeneous);
  unscaled = std::max(unscaled, other.unscaled);
}

Residuals::Residuals(const ConicProblem& problem, Team& team)
    : dual(problem.columns()),
      primal(problem.rows()),
      slope(problem.H.rows()),
      problem_(problem),
      team_(team),
      rowTasks_(cutIntoTasks(problem.A.start)),
      columnTasks_(cutIntoTasks(problem.At.start)) {}

void Residuals::update(const Point& point, const Units& units) {
  const Matrix& H = problem_.H;
  multiply(problem_.At, columnTasks_, point.z,
           [out = dual.data()](Index j, double product) { out[j] = product; });
  if (problem_.isQuadratic()) {
    forEachIndex(team_, H.rows(),
                 [&](Index j) { dual[j] += slope[j] = rowTimes(H, j, point.x.data()); });
    quadratic = dot(team_, slope, point.x);
  }
  forEachRowProduct(point.x, [out = primal.data()](Index i, double product) { out[i] = product; });
  dualSizes = finish({dual.data(), nullptr, point.x.data(), problem_.c.data(), units.x.data(), 1},
                     point.tau, problem_.columns(), team_);
  primalSizes =
      finish({primal.data(), point.s.data(), point.z.data(), problem_.b.data(), units.z.data(), -1},
             point.tau, problem_.rows(), team_);
  mu = (primalSizes.products + point.tau * point.kappa) / (problem_.layout.degree() + 1);
}

}  // namespace coneprog
