#include "ipm/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coneprog {
namespace {

// A step stops short of the boundary by a tenth of what the affine step did, within these limits.
// If it is short itself, it stops short by a tenth of that, so as not to block the next one too.
constexpr double kMarginShare = 0.1;
constexpr double kLeastMargin = 1e-4;
constexpr double kMostMargin = 1e-2;
// Where H bends the gap, τ keeps at least this share in one step. A fall to less throws x / τ far
// out.
constexpr double kLeastTauKept = 0.3;
// σ is kept this low, since the centrality correctors do the centring where it is needed.
constexpr double kMostSigma = 0.1;
// A step below this, and below half the affine step, was misled by its second-order term.
constexpr double kShortStep = 0.1;

// After a full affine step, a pair gets this share of its secant's weight. The pairs pull on each
// other, so all of it would overshoot.
constexpr double kSecantShare = 0.8;
// Centrality correctors aim for products between these multiples of σμ.
constexpr double kBoxLow = 0.5;
constexpr double kBoxHigh = 10;
// Each aims for twice the step plus this, and the next is tried only after the least gain.
constexpr double kAspiration = 0.2;
constexpr double kLeastGain = 0.02;
// A corrector that overshoots is tried again with this weight, which needs no solve.
constexpr double kLightWeight = 0.4;

/// Three, and one more for each doubling of a factorisation's cost beyond two solves.
int correctorsFor(double solvesPerFactor) {
  constexpr double kMostCorrectors = 6;
  return static_cast<int>(std::min(kMostCorrectors, 2 + std::log2(solvesPerFactor)));
}

/// A step this long is not worth another corrector: 0.92 where a factorisation costs two solves,
/// and nearer to 1 where it costs more.
double longStepFor(double solvesPerFactor) {
  constexpr double kShortfall = 0.25;
  return 1 - kShortfall / (1 + solvesPerFactor);
}

}  // namespace

Stepper::Stepper(const ConicProblem& problem, const ConeScaling& scaling, NewtonSystem& newton,
                 const Residuals& residuals, Team& team)
    : problem_(problem),
      scaling_(scaling),
      residuals_(residuals),
      team_(team),
      newton_(newton),
      step_(problem),
      trial_(problem) {}

void Stepper::planCorrectors(double solvesPerFactor) {
  correctors_ = correctorsFor(solvesPerFactor);
  longStep_ = longStepFor(solvesPerFactor);
}

double Stepper::longestStep(const ScaledStep& step, const Point& point) const {
  double length = scaling_.longestStep(step.z(), step.q.data());
  if (step.dTau() < 0) length = std::min(length, -point.tau / step.dTau());
  if (step.dKappa(point) < 0) length = std::min(length, -point.kappa / step.dKappa(point));
  return length;
}

StepErrors Stepper::solve(ScaledStep& step, Point& out) {
  newton_.solve(step);
  return refine_ == Refine::EverySolve ? newton_.refine(step, out) : StepErrors();
}

/// Finds the affine step, as the trial, and returns its length.
double Stepper::predict(const Point& point, bool tauVanishes, Point& out) {
  forEachIndex(
      team_, sizeOf(trial_.q),
      [q = trial_.q.data(), lambda = scaling_.lambda().data()](Index i) { q[i] = -lambda[i]; });
  trial_.qTau = -point.tau * point.kappa;
  trial_.reduction = 1;
  newton_.prepare(point, tauVanishes, trial_);
  if (refine_ == Refine::EverySolve) newton_.refine(trial_, out);
  return std::min(1.0, longestStep(trial_, point));
}

/// Finds the step toward σμ.
StepErrors Stepper::correct(const Point& point, double sigma, SecondOrderTerm term, Point& out) {
  const double target = sigma * residuals_.mu;
  scaling_.mehrotraCorrector(trial_.z(), trial_.q.data(), term, target, step_.q.data());
  step_.qTau =
      target - point.tau * point.kappa - term.weight * trial_.dTau() * trial_.dKappa(point);
  step_.reduction = 1 - sigma;
  return solve(step_, out);
}

/// Replaces the trial by a combination of the step and itself.
void Stepper::combine(double stepWeight, double trialWeight) {
  axpby(team_, stepWeight, step_.v, trialWeight, trial_.v);
  axpby(team_, stepWeight, step_.q, trialWeight, trial_.q);
  trial_.qTau = stepWeight * step_.qTau + trialWeight * trial_.qTau;
  trial_.reduction = step_.reduction;
}

/// Improves a step that can go `length`, and returns how far it can go then.
double Stepper::centre(const Point& point, double target, double length, Point& out) {
  const double low = kBoxLow * target;
  const double high = kBoxHigh * target;
  for (int k = 0; k < correctors_ && length < longStep_; ++k) {
    const double aim = std::min(1.0, 2 * length + kAspiration);
    const double product =
        (point.tau + aim * step_.dTau()) * (point.kappa + aim * step_.dKappa(point));
    scaling_.centralityCorrector(step_.z(), step_.q.data(), aim, low, high, trial_.q.data());
    trial_.qTau = std::max(std::clamp(product, low, high) - product, -high);
    trial_.reduction = 0;
    solve(trial_, out);
    combine(1, 1);
    double gain = longestStep(trial_, point) - length;
    if (!(gain > 0)) {
      combine(1 - kLightWeight, kLightWeight);
      gain = longestStep(trial_, point) - length;
    }
    if (!(gain > 0)) break;
    std::swap(step_, trial_);
    length += gain;
    if (gain < kLeastGain) break;
  }
  return length;
}

/// The step takes x'Hx / τ for linear. With t = Δτ/τ, a length α adds α² ‖Δx − t x‖²_H / (1 + α t)
/// to τ times the gap, which has no bound as τ goes to zero, unless the step is along a ray.
double Stepper::limitByCurvature(const Point& point, const Point& change, double length) const {
  const double t = step_.dTau() / point.tau;
  if (!problem_.isQuadratic() || !(1 + length * t < kLeastTauKept)) return length;
  const double rest = change.tau / point.tau;
  double curvature =
      rest * (rest * residuals_.quadratic - 2 * dot(team_, residuals_.slope, change.x));
  for (Index j = 0; j < problem_.columns(); ++j)
    curvature += change.x[j] * rowTimes(problem_.H, j, change.x.data());
  // At the α where 1 + α t is the curvature over the gap, it has added at most the gap itself.
  const double gap = residuals_.primalSizes.complementarity + point.tau * point.kappa;
  return std::min(length, (std::min(kLeastTauKept, curvature / gap) - 1) / t);
}

double Stepper::move(const Point& point, double affine, double length, Point& out,
                     Residuals& after) {
  const double margin = std::max(std::clamp(kMarginShare * (1 - affine), kLeastMargin, kMostMargin),
                                 kMarginShare * (1 - length));
  length = limitByCurvature(point, out, std::min(1.0, (1 - margin) * length));
  for (Reals Point::*part : {&Point::x, &Point::s, &Point::z})
    axpby(team_, 1 + length * newton_.shareOfIterate(step_.v), point.*part, length, out.*part);
  out.tau = point.tau + length * step_.dTau();
  out.kappa = point.kappa + length * step_.dKappa(point);
  after.update(out);
  return length;
}

Stepper::Step Stepper::step(const Point& point, bool tauVanishes, Refine refine, Point& out,
                            Residuals& after) {
  refine_ = refine;
  const double affine = predict(point, tauVanishes, out);
  const double sigma = std::min(kMostSigma, std::pow(1 - affine, 3));
  StepErrors errors = correct(point, sigma, {1, usesSecants_ ? kSecantShare * affine : 0}, out);
  double length = longestStep(step_, point);
  if (length < std::min(kShortStep, affine / 2)) {
    errors = correct(point, sigma, {affine * affine, 0}, out);
    length = longestStep(step_, point);
  }
  length = centre(point, sigma * residuals_.mu, length, out);

  if (refine == Refine::InHindsight) {
    newton_.unscale(step_, out);
    const double taken = move(point, affine, length, out, after);
    const StepErrors implied = newton_.impliedErrors(step_, taken, after);
    if (implied.unrefined() <= StepErrors::kNoticeable) return {taken, implied};
  }
  const StepErrors last = newton_.refine(step_, out);
  if (last.unrefined() > 1) length = longestStep(step_, point);
  if (last.unrefined() >= errors.unrefined()) errors = last;
  errors.refined = last.refined;
  return {move(point, affine, length, out, after), errors};
}

}  // namespace coneprog
