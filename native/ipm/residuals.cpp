#include "ipm/residuals.hpp"

#include "cones/kernels.hpp"
#include "linalg/vectors.hpp"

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

}  // namespace

void ResidualSizes::operator+=(const ResidualSizes& other) {
  squares += other.squares;
  multiplierSquares += other.multiplierSquares;
  weighted += other.weighted;
  objective += other.objective;
  complementarity += other.complementarity;
}

Residuals::Residuals(const ConicProblem& problem, Precision precision, Team& team)
    : dual(problem.columns()),
      primal(problem.rows()),
      slope(problem.H.rows()),
      problem_(problem),
      precision_(precision),
      team_(team),
      rowTasks_(cutIntoTasks(problem.A.start)),
      columnTasks_(cutIntoTasks(problem.At.start)) {}

void Residuals::addRowTimes(const RowMatrix& matrix, Index row, const Reals& v, DoubleDouble& sum) {
  for (Index k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
    sum += DoubleDouble::product(matrix.value[k], v[matrix.column[k]]);
}

double Residuals::extendedDual(const Point& at, Index j) const {
  DoubleDouble sum = DoubleDouble::product(problem_.c[j], at.tau);
  addRowTimes(problem_.At, j, at.z, sum);
  if (problem_.isQuadratic()) addRowTimes(problem_.H, j, at.x, sum);
  return sum.high;
}

double Residuals::extendedPrimal(const Point& at, Index i) const {
  DoubleDouble sum = DoubleDouble::product(problem_.b[i], -at.tau);
  addRowTimes(problem_.A, i, at.x, sum);
  sum += {at.s[i]};
  return sum.high;
}

void Residuals::update(const Point& point) {
  forEachDual(point, [out = dual.data()](Index j, double r) { out[j] = r; });
  forEachPrimal(point, [out = primal.data()](Index i, double r) { out[i] = r; });
  if (problem_.isQuadratic()) {
    forEachIndex(team_, sizeOf(slope),
                 [&](Index j) { slope[j] = rowTimes(problem_.H, j, point.x.data()); });
    quadratic = dot(team_, slope, point.x);
  }
  dualSizes =
      sizesOf({dual.data(), nullptr, point.x.data(), problem_.c.data()}, problem_.columns(), team_);
  primalSizes = sizesOf({primal.data(), point.s.data(), point.z.data(), problem_.b.data()},
                        problem_.rows(), team_);
  mu = (primalSizes.complementarity + point.tau * point.kappa) / (problem_.layout.degree() + 1);
}

}  // namespace coneprog
