#include "ipm/newton_system.hpp"

#include <algorithm>
#include <cmath>

namespace coneprog {
namespace {

// A step may add this share of the residuals that it sets out to remove.
constexpr double kAllowedError = 0.01;
// Residuals below this share of the iterate are rounding, which no refinement can remove.
constexpr double kResidualFloor = 4e-16;

}  // namespace

NewtonSystem::NewtonSystem(const ConicProblem& problem, const ConeScaling& scaling, KktSystem& kkt,
                           const Equations& equations, const Residuals& residuals, Team& team)
    : problem_(problem),
      scaling_(scaling),
      kkt_(kkt),
      equations_(equations),
      residuals_(residuals),
      team_(team),
      n_(problem.columns()),
      size_(n_ + problem.rows()),
      scaledResiduals_(size_ + 1),
      perT_(size_),
      gapRow_(size_),
      error_(size_),
      zeros_(problem.rows()),
      change_(problem) {}

/// u solves the KKT system for (−c τ, b τ). This suits the way to a certificate, where the iterate
/// itself hardly changes.
void NewtonSystem::prepareFromOrigin(Reals& other) {
  const double tau = point_->tau;
  double* u = perT_.data();
  double* g = gapRow_.data();
  kkt_.scale(problem_.c.data(), problem_.b.data(), gapRow_);
  forEachIndex(team_, size_, [=, n = n_](Index i) {
    g[i] *= tau;
    u[i] = i < n ? -g[i] : g[i];
  });
  if (problem_.isQuadratic()) {
    kkt_.scaleColumns(residuals_.slope.data(), error_.data());
    forEachIndex(team_, n_, [g, slope = error_.data()](Index j) { g[j] += 2 * slope[j]; });
  }
  kkt_.solve(Vectors(u, other.data()));
  const double diagonal = tau * point_->kappa + residuals_.quadratic;
  gap_ = diagonal + tau * (residuals_.dualSizes.objective + residuals_.primalSizes.objective);
  tPivot_ = diagonal - dot(team_, gapRow_, perT_);
  xShare_ = 0;
}

/// The same u, found as the iterate plus a small difference. With P = s'z + τκ, the gap's equation
/// becomes (t − ρ) P = qτ + λ'q + dual'(Δx − t x) − primal'(Δz − t z). As b and c take no part, a
/// far origin costs no digits. This suits the way to an optimum, where the iterate over τ hardly
/// changes.
void NewtonSystem::prepareFromIterate(Reals& other) {
  const Index n = n_;
  const Index m = problem_.rows();
  const double* r = scaledResiduals_.data();
  const double* lambda = scaling_.lambda().data();
  double* u = perT_.data();
  double* g = gapRow_.data();
  forEachIndex(team_, n, [=](Index j) { g[j] = r[j], u[j] = -r[j]; });
  forEachIndex(team_, m,
               [=](Index i) { g[n + i] = -r[n + i], u[n + i] = 2 * lambda[i] - r[n + i]; });
  kkt_.solve(Vectors(u, other.data()));
  gap_ = residuals_.mu * (problem_.layout.degree() + 1);
  tPivot_ = gap_ - dot(team_, gapRow_, perT_);
  forEachIndex(team_, m, [=](Index i) { u[n + i] += lambda[i]; });
  xShare_ = 1;
}

void NewtonSystem::prepare(const Point& point, bool tauVanishes, ScaledStep& first) {
  point_ = &point;
  kkt_.scale(residuals_.dual.data(), residuals_.primal.data(), scaledResiduals_);
  setRightSide(first);
  if (tauVanishes) {
    prepareFromOrigin(first.v);
  } else {
    prepareFromIterate(first.v);
  }
  addTauPart(first);

  // A residual that is already tiny may grow, as long as it cannot disturb the duality gap. On the
  // way to a certificate, where τ is far below κ, it may not.
  const double products = residuals_.mu * std::sqrt(problem_.layout.degree() + 1.0);
  const auto weightOf = [&](const ResidualSizes& own, const ResidualSizes& other) {
    const double harmless = std::min(1.0, point.tau / point.kappa) * products /
                            (std::sqrt(own.multiplierSquares) + point.tau);
    const double rounding = kResidualFloor * (std::sqrt(other.multiplierSquares) + point.tau);
    return 1 / std::max(kAllowedError * std::max(std::sqrt(own.squares), harmless), rounding);
  };
  weights_ = {weightOf(residuals_.dualSizes, residuals_.primalSizes),
              weightOf(residuals_.primalSizes, residuals_.dualSizes)};
}

/// Finds the t that satisfies the gap's equation, and adds what goes with it.
void NewtonSystem::addTauPart(Reals& v, double gapTerms) const {
  const double t = (gapTerms + dot(team_, gapRow_, v)) / tPivot_;
  v.back() = t * point_->tau;
  addMultiple(team_, v, t, perT_);
}

void NewtonSystem::setRightSide(ScaledStep& step) const {
  double* v = step.v.data();
  const double* r = scaledResiduals_.data();
  const double rho = step.reduction;
  const Index n = n_;
  forEachIndex(team_, n, [=](Index j) { v[j] = -rho * r[j]; });
  forEachIndex(team_, problem_.rows(),
               [=, q = step.q.data()](Index i) { v[n + i] = -rho * r[n + i] - q[i]; });
}

void NewtonSystem::addTauPart(ScaledStep& step) const {
  addTauPart(step.v, step.reduction * gap_ + step.qTau +
                         (xShare_ == 0 ? 0 : dot(team_, scaling_.lambda(), step.q)));
}

void NewtonSystem::solve(ScaledStep& step) {
  setRightSide(step);
  kkt_.solve(step.v);
  addTauPart(step);
}

void NewtonSystem::unscale(const Reals& v, const Reals& q, Point& out) const {
  kkt_.unscale(v, q, out, shareOfIterate(v));
  out.tau = (1 - xShare_) * v.back();
}

/// out = sign × (the left sides of the first two equations + share × their residuals), weighted.
void NewtonSystem::apply(const Point& change, double share, double sign, Reals& out) const {
  const auto weigh = [&](double* side, const Reals& residual, double weight) {
    forEachIndex(team_, sizeOf(residual), [=, r = residual.data()](Index i) {
      side[i] = weight * (side[i] + share * r[i]);
    });
  };
  equations_.findDual(change, out.data(), out.data());
  weigh(out.data(), residuals_.dual, sign * weights_[0]);
  equations_.findPrimal(change, out.data() + n_);
  weigh(out.data() + n_, residuals_.primal, sign * weights_[1]);
}

/// Adds to v what removes `error_`, and returns the norm of what is left.
double NewtonSystem::removeError(Reals& v, bool movesTau, Point& scratch) {
  return refinement_.run(v, error_, team_, [&](const Reals& error, Reals& change, Reals& image) {
    forEachIndex(
        team_, size_,
        [to = image.data(), from = error.data(), n = n_, dual = 1 / weights_[0],
         primal = 1 / weights_[1]](Index i) { to[i] = from[i] * (i < n ? dual : primal); });
    kkt_.scale(image.data(), image.data() + n_, change);
    kkt_.solve(change);
    change.back() = 0;
    if (movesTau) addTauPart(change, 0);
    unscale(change, zeros_, scratch);
    apply(scratch, shareOfIterate(change), 1, image);
  });
}

StepErrors NewtonSystem::refine(ScaledStep& step, Point& out) {
  unscale(step.v, step.q, out);
  apply(out, step.reduction + shareOfIterate(step.v), -1, error_);
  const auto normOf = [&](const double* v, Index length) {
    return std::sqrt(dot(team_, v, v, length));
  };
  StepErrors errors{{normOf(error_.data(), n_), normOf(error_.data() + n_, size_ - n_)}, {}, 0};
  errors.refined = errors.unrefined();
  if (errors.unrefined() > StepErrors::kNoticeable) {
    const Sides fromShifts = kkt_.shiftErrors(out);
    errors.fromShifts = {fromShifts[0] * weights_[0], fromShifts[1] * weights_[1]};
  }
  if (errors.unrefined() > 1) {
    errors.refined = removeError(step.v, true, out);
    unscale(step.v, step.q, out);
  }
  return errors;
}

StepErrors NewtonSystem::impliedErrors(const ScaledStep& step, double length,
                                       const Residuals& after) {
  const auto errorOf = [&](Reals Residuals::*side, double weight) {
    const Index size = sizeOf(after.*side);
    forEachIndex(
        team_, size,
        [to = error_.data(), now = (after.*side).data(), before = (residuals_.*side).data(),
         kept = 1 - length * step.reduction](Index i) { to[i] = now[i] - kept * before[i]; });
    return weight / length * std::sqrt(dot(team_, error_.data(), error_.data(), size));
  };
  StepErrors errors{
      {errorOf(&Residuals::dual, weights_[0]), errorOf(&Residuals::primal, weights_[1])}, {}, 0};
  errors.refined = errors.unrefined();
  return errors;
}

void NewtonSystem::solveLeastSquares(Point& forB, Point& forC) {
  kkt_.scale(problem_.c.data(), problem_.b.data(), perT_);
  std::copy_n(perT_.begin(), n_, gapRow_.begin());
  std::fill_n(perT_.begin(), n_, 0.0);
  std::fill(gapRow_.begin() + n_, gapRow_.end(), 0.0);
  kkt_.solve(Vectors(perT_.data(), gapRow_.data()));
  kkt_.unscale(perT_, zeros_, forB);
  kkt_.unscale(gapRow_, zeros_, forC);
}

void NewtonSystem::project(Point& point, const Residuals& of, std::optional<Sides> weights) {
  if (weights) {
    point_ = &point;
    weights_ = *weights;
    forEachIndex(team_, size_, [&](Index i) {
      error_[i] = i < n_ ? weights_[0] * of.dual[i] : weights_[1] * of.primal[i - n_];
      scaledResiduals_[i] = 0;
    });
    removeError(scaledResiduals_, false, change_);
  } else {
    kkt_.scale(of.dual.data(), of.primal.data(), scaledResiduals_);
    kkt_.solve(scaledResiduals_);
  }
  kkt_.unscale(scaledResiduals_, zeros_, change_);
  for (Reals Point::*part : {&Point::x, &Point::s, &Point::z})
    addMultiple(team_, point.*part, -1, change_.*part);
}

}  // namespace coneprog
