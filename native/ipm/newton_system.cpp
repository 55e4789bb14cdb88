#include "ipm/newton_system.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace coneprog {
namespace {

// A step may add this share of the residuals that it sets out to remove.
constexpr double kAllowedError = 0.01;
// Residuals below this share of the iterate are rounding, which no refinement can remove.
constexpr double kResidualFloor = 1e-15;

}  // namespace

NewtonSystem::NewtonSystem(const ConicProblem& problem, const ConeScaling& scaling, KktSystem& kkt,
                           const Residuals& residuals, Team& team)
    : problem_(problem),
      scaling_(scaling),
      kkt_(kkt),
      residuals_(residuals),
      team_(team),
      n_(problem.columns()),
      size_(n_ + problem.rows()),
      scaledResiduals_(size_),
      perT_(size_),
      gapRow_(size_),
      error_(size_) {}

/// u solves the KKT system for (−c τ, b τ). This suits the way to a certificate, where the iterate
/// itself hardly changes.
void NewtonSystem::prepareFromOrigin() {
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
  kkt_.solve(perT_);
  const double diagonal = tau * point_->kappa + residuals_.quadratic;
  gap_ = diagonal + tau * (residuals_.dualSizes.objective + residuals_.primalSizes.objective);
  tPivot_ = diagonal - dot(team_, gapRow_, perT_);
  xShare_ = 0;
}

/// The same u, found as the iterate plus a small difference. With P = s'z + τκ, the gap's equation
/// becomes (t − ρ) P = qτ + λ'q + dual'(Δx − t x) − primal'(Δz − t z). As b and c take no part, a
/// far origin costs no digits. This suits the way to an optimum, where the iterate over τ hardly
/// changes.
void NewtonSystem::prepareFromIterate() {
  const Index n = n_;
  const Index m = problem_.rows();
  const double* r = scaledResiduals_.data();
  const double* lambda = scaling_.lambda().data();
  double* u = perT_.data();
  double* g = gapRow_.data();
  forEachIndex(team_, n, [=](Index j) { g[j] = r[j], u[j] = -r[j]; });
  forEachIndex(team_, m,
               [=](Index i) { g[n + i] = -r[n + i], u[n + i] = 2 * lambda[i] - r[n + i]; });
  kkt_.solve(perT_);
  gap_ = residuals_.mu * (problem_.layout.degree() + 1);
  tPivot_ = gap_ - dot(team_, gapRow_, perT_);
  forEachIndex(team_, m, [=](Index i) { u[n + i] += lambda[i]; });
  xShare_ = 1;
}

void NewtonSystem::prepare(const Point& point, bool tauVanishes) {
  point_ = &point;
  kkt_.scale(residuals_.dual.data(), residuals_.primal.data(), scaledResiduals_);
  if (tauVanishes) {
    prepareFromOrigin();
  } else {
    prepareFromIterate();
  }

  // A residual that is already tiny may grow, as long as it cannot disturb the duality gap. On the
  // way to a certificate, where τ is far below κ, it may not.
  const double products = residuals_.mu * std::sqrt(problem_.layout.degree() + 1.0);
  const auto weightOf = [&](const ResidualSizes& own, const ResidualSizes& other) {
    const double harmless = std::min(1.0, point.tau / point.kappa) * products /
                            (std::sqrt(own.multiplierSquares) + point.tau);
    const double rounding = kResidualFloor * (std::sqrt(other.multiplierSquares) + point.tau);
    return 1 / std::max(kAllowedError * std::max(std::sqrt(own.squares), harmless), rounding);
  };
  dualWeight_ = weightOf(residuals_.dualSizes, residuals_.primalSizes);
  primalWeight_ = weightOf(residuals_.primalSizes, residuals_.dualSizes);
}

/// Finds the t that satisfies the gap's equation, and adds what goes with it.
void NewtonSystem::addTauPart(Reals& v, double gapTerms) const {
  const double t = (gapTerms + dot(team_, gapRow_, v)) / tPivot_;
  v.back() = t * point_->tau;
  addMultiple(team_, v, t, perT_);
}

void NewtonSystem::solve(ScaledStep& step) {
  double* v = step.v.data();
  const double* r = scaledResiduals_.data();
  const double rho = step.reduction;
  const Index n = n_;
  forEachIndex(team_, n, [=](Index j) { v[j] = -rho * r[j]; });
  forEachIndex(team_, problem_.rows(),
               [=, q = step.q.data()](Index i) { v[n + i] = -rho * r[n + i] - q[i]; });
  kkt_.solve(step.v);
  addTauPart(step.v,
             rho * gap_ + step.qTau + (xShare_ == 0 ? 0 : dot(team_, scaling_.lambda(), step.q)));
}

/// The iterate's share of a step bypasses the scaling: near a cone's rim, W⁻¹λ and W λ keep few
/// digits of z and s.
void NewtonSystem::unscale(const Reals& v, const Reals& q, Point& out) const {
  out.tau = v.back();
  const double t = xShare_ * out.tau / point_->tau;
  kkt_.unscale(v, q, out, t);
  for (Reals Point::*part : {&Point::x, &Point::s, &Point::z})
    addMultiple(team_, out.*part, t, point_->*part);
}

/// out = sign × (the left sides of the first two equations + reduction × their residuals),
/// weighted.
void NewtonSystem::apply(const Point& step, double reduction, double sign, Reals& out) const {
  const auto into = [reduction](double* to, const double* r, double weight) {
    return [=](Index i, double side) { to[i] = weight * (side + reduction * r[i]); };
  };
  residuals_.forEachDual(step, into(out.data(), residuals_.dual.data(), sign * dualWeight_));
  residuals_.forEachPrimal(step,
                           into(out.data() + n_, residuals_.primal.data(), sign * primalWeight_));
}

StepErrors NewtonSystem::refine(ScaledStep& step, Point& out) {
  unscale(step.v, step.q, out);
  apply(out, step.reduction, -1, error_);
  const auto normOf = [&](const double* v, Index length) {
    return std::sqrt(dot(team_, v, v, length));
  };
  StepErrors errors{{normOf(error_.data(), n_), normOf(error_.data() + n_, size_ - n_)}, {}, 0};
  errors.refined = errors.unrefined();
  if (errors.unrefined() > StepErrors::kNoticeable) {
    const Sides fromShifts = kkt_.shiftErrors(out, xShare_ * out.tau / point_->tau);
    errors.fromShifts = {fromShifts[0] * dualWeight_, fromShifts[1] * primalWeight_};
  }
  if (errors.unrefined() > 1) {
    zeros_.resize(problem_.rows());
    errors.refined = refinement_.run(
        step.v, error_, team_, [&](const Reals& error, Reals& change, Reals& image) {
          forEachIndex(
              team_, size_,
              [to = image.data(), from = error.data(), n = n_, dual = 1 / dualWeight_,
               primal = 1 / primalWeight_](Index i) { to[i] = from[i] * (i < n ? dual : primal); });
          kkt_.scale(image.data(), image.data() + n_, change);
          kkt_.solve(change);
          addTauPart(change, 0);
          unscale(change, zeros_, out);
          apply(out, 0, 1, image);
        });
    unscale(step.v, step.q, out);
  }
  out.kappa = step.dKappa(*point_);
  return errors;
}

}  // namespace coneprog
