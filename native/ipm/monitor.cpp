#include "ipm/monitor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coneprog {
namespace {

// A projection is tried once the gap is closed, and the residuals could move the objective by at
// most this many tolerances.
constexpr double kRemovableResiduals = 100;
// As shares of the objective without its offset, no more is asked than these. The residuals have
// its rounding, but s'z does not, and a square's constant can be 1e13 times what is left of it.
constexpr double kLeastResiduals = 1e-14;
constexpr double kLeastGap = 1e-20;
// An iterate with this relative gap is near the optimum, yet its KKT system is well conditioned.
constexpr double kEarlyGap = 1e-3;
// A certificate is looked for once its sums, taken as a whole, are this share of its size.
constexpr double kNearCertificate = 1e-8;
// Where b or c is zero, an optimum has such sums too. So τ counts among them, with this weight.
constexpr double kTauWeight = 1e-5;
// With an answer in hand, the run goes on while each iteration cuts its violation to this share.
constexpr double kViolationProgress = 0.5;
// A small problem also goes on while x may be off by this share, which the docs promise. Where the
// optimum is not unique that never ends, so there is a limit.
constexpr double kErrorInX = 1e-5;
constexpr int kMostExtraIterations = 3;

/// How far the multiplier of `own` is from a certificate, whose sums are the other residual.
double distanceToCertificate(const ResidualSizes& own, const ResidualSizes& other, double tau) {
  if (!(own.objective < 0)) return kInfinity;
  return std::max(other.homogeneous, kTauWeight * tau) / own.largestMultiplier;
}

/// The embedding's own error, against the point's size, since shrinking the point gains nothing.
double embeddingError(const Point& point, const Residuals& residuals) {
  const double size = std::max({point.tau, point.kappa, residuals.primalSizes.largestMultiplier,
                                residuals.dualSizes.largestMultiplier});
  return (residuals.mu / size + residuals.primalSizes.largest + residuals.dualSizes.largest) / size;
}

}  // namespace

Monitor::Monitor(const Task& task, const PreparedProblem& prepared, const ProblemSizes& sizes,
                 ConeScaling& scaling, KktSystem& kkt, Context& context)
    : task_(task),
      prepared_(prepared),
      sizes_(sizes),
      method_(kkt.method()),
      verdicts_(task.problem, task.options, prepared, sizes, kkt.precision(), context.team),
      projection_(prepared, scaling, kkt, verdicts_, context) {}

/// At most 1 where a projection is worth trying. The gap is held to the smallest of the objective's
/// sizes: without the caller's offset, with it, and from the start's, which ignores the origin.
double Monitor::distanceToOptimum(const Point& point, const Residuals& residuals) const {
  const Options& options = task_.options;
  const ResidualSizes& primal = residuals.primalSizes;
  const ResidualSizes& dual = residuals.dualSizes;
  const double offset = prepared_.objective().offset() / prepared_.units().objective;
  const double own = verdicts_.objectiveSize(point, residuals, 0);
  const double size =
      std::min({own, verdicts_.objectiveSize(point, residuals, offset),
                verdicts_.objectiveSize(point, residuals, -sizes_.objectiveAtCentre)});
  const auto distance = [&](double error, double leastShare) {
    const double allowed = std::max(options.optimalityTolerance * size,
                                    std::min(options.optimalityTolerance, leastShare) * own);
    return ratio(error / point.tau / point.tau, allowed);
  };
  return std::max(
      distance(primal.complementarity, kLeastGap),
      distance((primal.weighted + dual.weighted) / kRemovableResiduals, kLeastResiduals));
}

Distances Monitor::distances(const Point& point, const Residuals& residuals) const {
  return {embeddingError(point, residuals), residuals.gapBound() / point.tau / point.tau,
          distanceToOptimum(point, residuals),
          distanceToCertificate(residuals.primalSizes, residuals.dualSizes, point.tau),
          distanceToCertificate(residuals.dualSizes, residuals.primalSizes, point.tau)};
}

Measured Monitor::measureAt(const Point& point) const {
  Measured measured = measure(task_.problem, Objective(task_.problem), prepared_.solutionAt(point));
  measured.solution.linearSolver = method_;
  return measured;
}

/// The projection once it is polished, unless that makes it worse.
Monitor::Candidate Monitor::measurePolished(const Point& iterate) {
  const Point plain = projection_.point();
  const Polish polish = projection_.polish(iterate, task_.progress.iterations());
  if (polish.isBetter) {
    Measured measured = measureAt(projection_.point());
    if (verdicts_.passes(measured) &&
        measured.solution.primalFeasibility <= task_.options.constraintTolerance)
      return {std::move(measured), polish.isCheap ? polish.error : 0};
  }
  return {measureAt(plain), polish.isCheap ? polish.change : 0};
}

/// The projection of `point`, if that is what the run set out to find. Exactness is sought only
/// once, and last, as that overwrites the factor which polishing needs.
std::optional<Monitor::Candidate> Monitor::prove(const Point& point, const Residuals& residuals) {
  if (!projection_.run(point, residuals)) return std::nullopt;
  const bool maySeek = projection_.wasInaccurate() && !hasSoughtExactness_;
  if (!projection_.hasBeenExact() && !maySeek) return std::nullopt;
  Candidate candidate = measurePolished(point);
  if (!verdicts_.passes(candidate.measured)) return std::nullopt;
  if (!projection_.hasBeenExact()) {
    hasSoughtExactness_ = true;
    projection_.seekExactness(early_, point);
  }
  return projection_.hasBeenExact() ? std::optional(std::move(candidate)) : std::nullopt;
}

/// Tells Progress of the iterate, and measures it on the caller's data if anyone has use for that.
void Monitor::report(const Point& point, const Point& previous, const Residuals& residuals) {
  Progress& progress = task_.progress;
  if (progress.wantsEveryIterate()) {
    Measured measured = measureAt(point);
    progress.report(&measured);
    return progress.offer(std::move(measured));
  }
  const double unit = prepared_.units().objective;
  const double tau = point.tau;
  const double gap =
      residuals.dualSizes.objective + residuals.primalSizes.objective + residuals.quadratic / tau;
  const double estimate = progress.worstRatio(
      residuals.primalSizes.unscaled * unit / tau, residuals.dualSizes.unscaled * unit / tau,
      std::abs(gap) / tau / std::max(verdicts_.objectiveSize(point, residuals, 0), 1 / unit));
  if (unmeasured_ && !(estimate < *unmeasured_)) progress.offer(measureAt(previous));
  unmeasured_ = estimate;
  progress.report(nullptr);
}

std::optional<Ending> Monitor::judge(const Point& point, const Point& previous,
                                     const Residuals& residuals, const Distances& to) {
  const Options& options = task_.options;
  if (early_.x.empty() &&
      to.optimum <= std::max(1.0, ratio(kEarlyGap, options.optimalityTolerance)))
    early_ = point;
  if (to.optimum <= 1) {
    std::optional<Candidate> proven = prove(point, residuals);
    const double before = answer_ ? answer_->solution.primalFeasibility : kInfinity;
    const double violation = proven ? proven->measured.solution.primalFeasibility : kInfinity;
    if (violation < std::max(before, options.constraintTolerance))
      answer_ = std::move(proven->measured);
    const bool improving =
        violation < kViolationProgress * before && violation > options.constraintTolerance;
    const bool blurred =
        proven && proven->xError > kErrorInX && extraIterations_++ < kMostExtraIterations;
    if (answer_ && !improving && !blurred) return giveUp(ExitFlag::StepTooSmall, point);
  }
  if (answer_ && task_.progress.isLastIteration()) return giveUp(ExitFlag::LimitReached, point);
  report(point, previous, residuals);

  if (to.conflict <= kNearCertificate) {
    if (auto conflict = verdicts_.conflictAt(point))
      return Ending{ExitFlag::Infeasible, std::nullopt, std::move(conflict)};
  }
  if (to.ray <= kNearCertificate) {
    if (auto ray = verdicts_.rayAt(point))
      return Ending{ExitFlag::Unbounded, std::nullopt, std::nullopt, std::move(ray)};
  }
  if (task_.progress.stopRequested()) return giveUp(ExitFlag::Stopped, point);
  if (task_.progress.outOfIterations()) return giveUp(ExitFlag::LimitReached, point);
  return std::nullopt;
}

// The answer is reported as one more iterate, so that the table ends with it.
Ending Monitor::giveUp(ExitFlag flag, const Point& point) {
  if (answer_ && flag != ExitFlag::Stopped) {
    task_.progress.report(&*answer_);
    return {ExitFlag::Optimal, std::move(answer_->solution)};
  }
  if (unmeasured_) task_.progress.offer(measureAt(point));
  return {flag, std::nullopt, std::nullopt, std::nullopt, point.tau < point.kappa};
}

}  // namespace coneprog
