#include "ipm/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ipm/purification.hpp"

namespace coneprog {
namespace {

// Refinement takes the dual equations of a system with so few entries to this share, which is the
// last digit. That tells timestamps a millisecond apart. On larger systems it often stalls sooner.
constexpr std::size_t kMostEntriesForLastDigit = 5000;
constexpr double kLastDigit = 1e-15;
// A projection that runs off makes any residual look small beside its terms. So those count for at
// most this many times the iterate's.
constexpr double kMostGrowth = 2;
// Norms overlook a part of the problem that is tiny as a whole. So a row with a constant, or a
// column with a cost, may miss by at most this share of its own terms.
constexpr double kOwnShare = 1e-2;
// A cost below this share of the typical one is the rounding of its own computation.
constexpr double kNoiseCost = 1e-15;
// An objective below this, on the scaled problem, counts as zero: its error is then absolute.
constexpr double kSmallObjective = 1e-2;
// The bound on the objective's error adds up sizes, most of which cancel, so it may be this many
// times the tolerance.
constexpr double kBoundAllowance = 10;
// In a true certificate, κ is a fair share of the objective's fall. At a far optimum it vanishes.
constexpr double kLeastKappaShare = 1e-4;
// Terms that cancel by more than this show columns so nearly dependent that others may be dependent
// to within rounding. Only extended precision can tell.
constexpr double kMostCancellation = 1e5;

struct ColumnErrors {
  Largest own;
  Largest exactness;
  Largest cancelling;

  void operator+=(const ColumnErrors& other) {
    own += other.own;
    exactness += other.exactness;
    cancelling += other.cancelling;
  }
};

}  // namespace

double ratio(double error, double tolerance) {
  constexpr double kLeastTolerance = 1e-300;
  return error / std::max(tolerance, kLeastTolerance);
}

double Verdicts::objectiveSize(const Point& point, const Residuals& residuals,
                               double offset) const {
  const double tau = point.tau;
  const double value =
      (residuals.dualSizes.objective + residuals.quadratic / (2 * tau)) / tau + conic_.offset;
  return std::max(std::abs(value + offset),
                  std::min(kSmallObjective, 1 / prepared_.units().objective));
}

double Verdicts::primalError(const Point& point, const Residuals& residuals) const {
  const Units& units = prepared_.units();
  const auto errorIn = [&](const Cone& rows) {
    double missed = 0;
    double constant = 0;
    double slack = 0;
    for (Index k = 0; k < rows.size; ++k) {
      missed = std::max(missed, std::abs(residuals.primal[rows.row(k)]));
      constant = std::max(constant, std::abs(conic_.b[rows.row(k)]));
      slack = std::max(slack, std::abs(point.s[rows.row(k)]));
    }
    const bool hasConstant = constant * units.objective >= kNoiseConstant * units.z[rows.first];
    const auto allowed = [&](double terms) {
      const double byTolerance =
          options_.constraintTolerance * (slack + sizes_.length * point.tau) + kRounding * terms;
      return hasConstant ? std::min(byTolerance, kOwnShare * terms) : byTolerance;
    };
    double terms = constant * point.tau;
    if (missed <= allowed(terms)) return 0.0;
    for (Index k = 0; k < rows.size; ++k) terms += sumOfSizes(conic_.A, rows.row(k), point.x);
    return ratio(missed, allowed(terms));
  };
  const ConeLayout& layout = conic_.layout;
  const Index singles = layout.linear.end;
  const auto largestIn = [&](Span span) {
    Largest error;
    for (Index i = span.begin; i < span.end; ++i)
      error.add(errorIn(i < singles ? Cone{i, 1, 1} : layout.cones[i - singles]));
    return error;
  };
  return team_.splitSum(singles + sizeOf(layout.cones), largestIn).value;
}

// Any residual beyond rounding might be a cost that has not been seen, on a direction that goes
// far.
void Verdicts::addDualErrors(const Point& point, const Residuals& residuals, const Point& iterate,
                             OptimumErrors& errors) const {
  const double tau = point.tau;
  const bool isSmall = conic_.A.value.size() + conic_.H.value.size() <= kMostEntriesForLastDigit;
  const double rounding = isSmall ? kLastDigit : kRounding;
  const auto termsAt = [&](const Point& at, Index j) {
    const double linear = std::abs(conic_.c[j]) * tau + sumOfSizes(conic_.At, j, at.z);
    return conic_.isQuadratic() ? linear + sumOfSizes(conic_.H, j, at.x) : linear;
  };
  const auto [own, exactness, cancelling] = team_.splitSum(conic_.columns(), [&](Span span) {
    ColumnErrors largest;
    for (Index j = span.begin; j < span.end; ++j) {
      const double missed = std::abs(residuals.dual[j]);
      const double terms = termsAt(point, j);
      if (std::abs(conic_.c[j]) > kNoiseCost) largest.own.add(missed / terms);
      const double counted =
          missed > rounding * tau ? std::min(terms, kMostGrowth * termsAt(iterate, j)) : terms;
      largest.exactness.add(missed / (counted + tau));
      largest.cancelling.add(terms * std::abs(point.x[j] - tau * sizes_.centre[j]));
    }
    return largest;
  });
  errors.dual = own.value / kOwnShare;
  errors.exactness = exactness.value / rounding;
  if (precision_ == Precision::Extended) return;
  const double objective = std::max(objectiveSize(point, residuals, 0), sizes_.objective);
  errors.dual =
      std::max(errors.dual, cancelling.value / tau / tau / (kMostCancellation * objective));
}

OptimumErrors Verdicts::errorsOf(const Point& point, const Residuals& residuals,
                                 const Point& iterate) const {
  const double allowed =
      kBoundAllowance * options_.optimalityTolerance * objectiveSize(point, residuals, 0);
  OptimumErrors errors{primalError(point, residuals), 0,
                       ratio(residuals.gapBound() / point.tau / point.tau, allowed), 0};
  if (!prepared_.objective().isZero()) addDualErrors(point, residuals, iterate, errors);
  return errors;
}

bool Verdicts::passes(const Measured& measured) const {
  return measured.primalError <= options_.constraintTolerance &&
         (prepared_.objective().isZero() || measured.optimalError <= options_.optimalityTolerance);
}

std::optional<Multipliers> Verdicts::conflictAt(const Point& point) const {
  Reals z = point.z;
  if (!purifyConflict(conic_, z) ||
      !(point.kappa > -kLeastKappaShare * dot(conic_.b.data(), z.data(), sizeOf(z))))
    return std::nullopt;
  Multipliers conflict = prepared_.conflictFrom(std::move(z));
  if (!provesInfeasible(problem_, conflict, options_.constraintTolerance)) return std::nullopt;
  return conflict;
}

std::optional<Vector> Verdicts::rayAt(const Point& point) const {
  Reals x = point.x;
  if (!purifyRay(conic_, x) ||
      !(point.kappa > -kLeastKappaShare * dot(conic_.c.data(), x.data(), sizeOf(x))))
    return std::nullopt;
  Vector ray = prepared_.rayFrom(std::move(x));
  if (!provesRay(problem_, Objective(problem_), ray, options_.constraintTolerance))
    return std::nullopt;
  return ray;
}

}  // namespace coneprog
