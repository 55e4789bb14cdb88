#include "ipm/residuals.hpp"

#include <utility>

#include "cones/kernels.hpp"
#include "linalg/vectors.hpp"
#include "support/double_double.hpp"

namespace coneprog {
namespace {

/// One side's vectors.
struct Side {
  const double* r;
  const double* slack;  // May be null.
  const double* multiplier;
  const double* constant;
};

/// Measures the entries from `i` on, for as long as a whole T fits before `end`.
template <class T>
ResidualSizes sizesOf(const Side side, Index& i, Index end) {
  T squares{}, multiplierSquares{}, weighted{}, objective{}, complementarity{};
  for (; i + kWidth<T> <= end; i += kWidth<T>) {
    const RowView<T> at{i};
    const T slack = side.slack != nullptr ? at(side.slack) : T{};
    const T multiplier = at(side.multiplier);
    const T constant = at(side.constant);
    const T r = at(side.r);
    squares += r * r;
    multiplierSquares += multiplier * multiplier;
    weighted += larger(r * multiplier, -r * multiplier);
    objective += constant * multiplier;
    complementarity += slack * multiplier;
  }
  return {sumOf(squares), sumOf(multiplierSquares), sumOf(weighted), sumOf(objective),
          sumOf(complementarity)};
}

ResidualSizes sizesOf(const Side& side, Index length, Team& team) {
  return team.splitSum(length, [&](Span span) {
    return vectorised([&] {
      Index i = span.begin;
      ResidualSizes sizes = sizesOf<Lanes>(side, i, span.end);
      sizes += sizesOf<double>(side, i, span.end);
      return sizes;
    });
  });
}

void addRowTimes(const RowMatrix& matrix, Index row, const Reals& v, DoubleDouble& sum) {
  for (Index k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
    sum += DoubleDouble::product(matrix.value[k], v[matrix.column[k]]);
}

}  // namespace

void ResidualSizes::operator+=(const ResidualSizes& other) {
  squares += other.squares;
  multiplierSquares += other.multiplierSquares;
  weighted += other.weighted;
  objective += other.objective;
  complementarity += other.complementarity;
}

Equations::Equations(const ConicProblem& problem, Precision precision, Team& team)
    : problem_(problem),
      precision_(precision),
      team_(team),
      timesA_(problem.A),
      timesAt_(problem.At),
      timesH_(problem.H) {}

void Equations::findDual(const Point& at, double* slope, double* dual) const {
  timesH_.forEach(team_, at.x.data(), [slope](Index j, double sum) { slope[j] = sum; });
  if (precision_ == Precision::Extended) {
    for (Index j = 0; j < problem_.columns(); ++j) {
      DoubleDouble sum = DoubleDouble::product(problem_.c[j], at.tau);
      addRowTimes(problem_.At, j, at.z, sum);
      if (problem_.isQuadratic()) addRowTimes(problem_.H, j, at.x, sum);
      dual[j] = sum.high;
    }
    return;
  }
  timesAt_.forEach(
      team_, at.z.data(),
      [dual, slope, c = problem_.c.data(), tau = at.tau, hasSlope = problem_.isQuadratic()](
          Index j, double sum) { dual[j] = (sum + c[j] * tau) + (hasSlope ? slope[j] : 0); });
}

void Equations::findPrimal(const Point& at, double* primal) const {
  if (precision_ == Precision::Extended) {
    for (Index i = 0; i < problem_.rows(); ++i) {
      DoubleDouble sum = DoubleDouble::product(problem_.b[i], -at.tau);
      addRowTimes(problem_.A, i, at.x, sum);
      sum += {at.s[i]};
      primal[i] = sum.high;
    }
    return;
  }
  timesA_.forEach(team_, at.x.data(),
                  [primal, s = at.s.data(), b = problem_.b.data(), tau = at.tau](
                      Index i, double sum) { primal[i] = (sum - b[i] * tau) + s[i]; });
}

Residuals::Residuals(const ConicProblem& problem, const Equations& equations, Team& team)
    : dual(problem.columns()),
      primal(problem.rows()),
      slope(problem.H.rows()),
      problem_(problem),
      equations_(equations),
      team_(team) {}

void Residuals::swap(Residuals& other) {
  for (Reals Residuals::*part : {&Residuals::dual, &Residuals::primal, &Residuals::slope})
    (this->*part).swap(other.*part);
  std::swap(quadratic, other.quadratic);
  std::swap(mu, other.mu);
  std::swap(dualSizes, other.dualSizes);
  std::swap(primalSizes, other.primalSizes);
}

void Residuals::update(const Point& point) {
  equations_.findDual(point, slope.data(), dual.data());
  equations_.findPrimal(point, primal.data());
  if (problem_.isQuadratic()) quadratic = dot(team_, slope, point.x);
  dualSizes =
      sizesOf({dual.data(), nullptr, point.x.data(), problem_.c.data()}, problem_.columns(), team_);
  primalSizes = sizesOf({primal.data(), point.s.data(), point.z.data(), problem_.b.data()},
                        problem_.rows(), team_);
  mu = (primalSizes.complementarity + point.tau * point.kappa) / (problem_.layout.degree() + 1);
}

}  // namespace coneprog
