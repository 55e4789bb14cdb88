#include "ipm/monitor.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "ipm/small_parts.hpp"

namespace coneprog {
namespace {

// An objective below this, on the scaled problem, counts as zero: the gap is then absolute.
constexpr double kSmallObjective = 1e-2;
// Residuals may move the objective by this many times the gap. They are summed by size, though
// most of them cancel.
constexpr double kResidualAllowance = 10;
// An iterate that is this much short of the scaled tests will do if nothing better comes.
constexpr double kAdequate = 30;
// Certificates must hold this well on the scaled problem.
constexpr double kCertificateTolerance = 1e-8;
// A problem with a very large solution has such certificates for a while, and then τ stops falling.
// So the run goes on until τ is this small beside them, unless it stalls with τ below the second.
constexpr double kVanishedTau = 1e-18;
constexpr double kSmallTau = 1e-8;
// In a true certificate, κ is a fair share of the objective's fall. At a far optimum it vanishes.
constexpr double kLeastKappaShare = 1e-4;
// Beside the certificate's entries, a smaller fall could be rounding.
constexpr double kLeastFall = 1e-12;
// An iteration makes progress if some error falls to this share of its best.
constexpr double kProgress = 0.8;
// Iterations without progress that are borne: with an answer in hand, and without.
constexpr int kPatienceWithAnswer = 2;
constexpr int kPatience = 8;
// If κ / τ has grown this much since that answer, a certificate may be on its way.
constexpr double kDivergence = 10;

/// What a certificate's errors are measured against: the fall of its objective, or its largest
/// entry if that is smaller.
double certificateSize(const ResidualSizes& side) {
  return std::min(-side.objective, side.largestPartner);
}

double extentOf(const Point& point, const Residuals& residuals) {
  return std::max({point.tau, point.kappa, residuals.primalSizes.largestPartner,
                   residuals.dualSizes.largestPartner});
}

/// Where τ and κ both vanish, there is neither an optimum nor a certificate to be found.
bool looksIllPosed(const Point& point, const Residuals& residuals) {
  const double size = extentOf(point, residuals);
  return point.tau < kVanishedTau * size && point.kappa < kLeastKappaShare * size;
}

double ratio(double error, double tolerance) {
  return error == 0 ? 0 : error / std::max(tolerance, std::numeric_limits<double>::epsilon() / 1e3);
}

}  // namespace

Monitor::Monitor(const Task& task, const PreparedProblem& prepared, Goal goal, LinearSolver method)
    : task_(task), prepared_(prepared), goal_(goal), method_(method) {}

Monitor::Errors Monitor::errorsOf(const Point& point, const Residuals& residuals) const {
  const ResidualSizes& primal = residuals.primalSizes;
  const ResidualSizes& dual = residuals.dualSizes;
  const double feasibility = task_.options.constraintTolerance;
  const double optimality = task_.options.optimalityTolerance;
  const double unit = prepared_.units().objective;
  const double tau = point.tau;
  const double objective =
      std::abs((dual.objective + residuals.quadratic / (2 * tau)) / tau + prepared_.conic().offset);
  const double gap = std::abs(dual.objective + primal.objective + residuals.quadratic / tau) / tau;

  Errors errors{};
  // The gap can be tiny by cancellation, so complementarity and the residuals' pull count too.
  const double doubt =
      std::max(primal.products, (primal.weighted + dual.weighted) / kResidualAllowance) /
      (tau * tau);
  const double objectiveSize =
      std::max(objective, std::min(kSmallObjective, goal_ == Goal::Optimum ? 1 / unit : kInfinity));
  const double objectiveError = ratio(std::max(gap, doubt) / objectiveSize, optimality);
  errors.optimum = std::max(
      {objectiveError, ratio(primal.relative, feasibility), ratio(dual.relative, optimality)});

  const auto certificateError = [&](const ResidualSizes& own, const ResidualSizes& other) {
    const double fall = -other.objective;
    const bool credible =
        fall > kLeastFall * other.largestPartner && point.kappa > kLeastKappaShare * fall;
    return credible ? own.homogeneous / (certificateSize(other) * kCertificateTolerance)
                    : kInfinity;
  };
  errors.conflict = certificateError(dual, primal);
  errors.ray = certificateError(primal, dual);
  errors.estimate =
      task_.progress.worstRatio(primal.unscaled * unit / tau, dual.unscaled * unit / tau,
                                gap / std::max(objective, 1 / unit));
  return errors;
}

Measured Monitor::measureAt(const Point& point) const {
  Measured measured = measure(task_.problem, task_.objective, prepared_.solutionAt(point));
  measured.solution.linearSolver = method_;
  return measured;
}

bool Monitor::passes(const Measured& measured) const {
  return measured.primalError <= task_.options.constraintTolerance &&
         (goal_ == Goal::FeasiblePoint ||
          measured.optimalError <= task_.options.optimalityTolerance);
}

std::optional<Ending> Monitor::judgeCertificates(const Point& point, const Residuals& residuals,
                                                 const Errors& errors) {
  const double size = std::min(point.kappa, std::max(residuals.primalSizes.largestPartner,
                                                     residuals.dualSizes.largestPartner));
  if (point.tau > kSmallTau * size) {
    certified_.reset();
    return std::nullopt;
  }
  if (errors.conflict <= 1 || errors.ray <= 1) {
    CallerPoint candidate = prepared_.certificatesAt(point);
    const double tolerance = task_.options.constraintTolerance;
    if (errors.conflict <= 1 &&
        smallColumnsHold(prepared_.conic(), point,
                         kCertificateTolerance * certificateSize(residuals.primalSizes)) &&
        provesInfeasible(task_.problem, candidate.lambda, tolerance)) {
      certified_ = {ExitFlag::Infeasible, std::nullopt, std::move(candidate.lambda)};
    } else if (errors.ray <= 1 &&
               provesRay(task_.problem, task_.objective, candidate.x, tolerance)) {
      certified_ = {ExitFlag::Unbounded, std::nullopt, std::nullopt, std::move(candidate.x)};
    } else {
      certified_.reset();
    }
  }
  return point.tau <= kVanishedTau * size ? certified_ : std::nullopt;
}

bool Monitor::stalled(const Point& point, const Errors& errors, const Residuals& residuals) {
  ++idle_;
  const auto track = [&](double error, double& least) {
    if (!(error < kProgress * least)) return;
    least = error;
    idle_ = 0;
  };
  track(errors.optimum, least_.optimum);
  track(errors.conflict, least_.conflict);
  track(errors.ray, least_.ray);
  // The embedding's own error, against the point's size, since shrinking the point gains nothing.
  const double size = extentOf(point, residuals);
  track((residuals.mu / size + residuals.primalSizes.largest + residuals.dualSizes.largest) / size,
        leastMerit_);
  return idle_ >= kPatience;
}

/// Goes back to the proven iterate. That counts as an iteration, so the table ends with the answer.
Ending Monitor::fallBack() {
  if (sinceProven_ > 0) task_.progress.report(&*proven_);
  return {ExitFlag::Optimal, std::move(proven_->solution)};
}

/// Tells Progress of the iterate, and measures it on the caller's data if anyone has use for that.
std::optional<Measured> Monitor::report(const Point& point, const Point& previous,
                                        const Errors& errors) {
  Progress& progress = task_.progress;
  if (unmeasured_ && !(errors.estimate < *unmeasured_)) progress.offer(measureAt(previous));
  unmeasured_ = errors.estimate;
  std::optional<Measured> measured;
  if (errors.optimum <= kAdequate || progress.wantsEveryIterate()) {
    measured = measureAt(point);
    unmeasured_.reset();
  }
  progress.report(measured ? &*measured : nullptr);
  return measured;
}

std::optional<Ending> Monitor::judgeOptimum(const Point& point, const Residuals& residuals,
                                            const Errors& errors, Measured measured) {
  if (errors.optimum <= kAdequate && passes(measured) &&
      smallRowsHold(prepared_, point, residuals)) {
    // Go on toward the scaled tests, and an unscaled violation within the tolerance, while that
    // helps.
    const double error = std::max(errors.optimum, ratio(measured.solution.primalFeasibility,
                                                        task_.options.constraintTolerance));
    if (error <= 1) return Ending{ExitFlag::Optimal, std::move(measured.solution)};
    if (error < kProgress * provenError_) {
      proven_ = measured;
      provenError_ = error;
      provenKappa_ = point.kappa / point.tau;
      sinceProven_ = 0;
    }
  }
  task_.progress.offer(std::move(measured));
  return std::nullopt;
}

std::optional<Ending> Monitor::judge(const Point& point, const Point& previous,
                                     const Residuals& residuals) {
  const Errors errors = errorsOf(point, residuals);
  ++sinceProven_;
  if (std::optional<Measured> measured = report(point, previous, errors)) {
    if (auto ending = judgeOptimum(point, residuals, errors, std::move(*measured))) return ending;
  }
  if (auto ending = judgeCertificates(point, residuals, errors)) return ending;
  return judgeProspects(point, residuals, errors);
}

/// Ends a run that has reached a limit, or that gets no further.
std::optional<Ending> Monitor::judgeProspects(const Point& point, const Residuals& residuals,
                                              const Errors& errors) {
  const Progress& progress = task_.progress;
  if (progress.stopRequested()) return giveUp(ExitFlag::Stopped, point);
  if (progress.outOfIterations()) return giveUp(ExitFlag::LimitReached, point);
  const bool lastChance =
      sinceProven_ > 0 && progress.iterations() + 1 == task_.options.maxIterations;
  const bool diverging = point.kappa / point.tau > kDivergence * provenKappa_;
  if (proven_ && ((sinceProven_ >= kPatienceWithAnswer && !diverging) || lastChance))
    return fallBack();
  if (!certified_ && looksIllPosed(point, residuals)) {
    Ending ending = giveUp(ExitFlag::StepTooSmall, point);
    ending.illPosed = true;
    return ending;
  }
  if (stalled(point, errors, residuals)) return giveUp(ExitFlag::StepTooSmall, point);
  return std::nullopt;
}

Ending Monitor::giveUp(ExitFlag flag, const Point& point) {
  if (flag != ExitFlag::Stopped) {
    if (certified_ && flag != ExitFlag::LimitReached) return *certified_;
    if (proven_ && (sinceProven_ == 0 || !task_.progress.outOfIterations())) return fallBack();
  }
  if (unmeasured_) task_.progress.offer(measureAt(point));
  return {flag};
}

}  // namespace coneprog
