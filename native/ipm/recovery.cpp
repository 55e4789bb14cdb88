#include "ipm/recovery.hpp"

#include <cmath>
#include <utility>

namespace coneprog {
namespace {

// A shorter step makes no headway.
constexpr double kLeastStep = 1e-7;
// In units of the allowed error, which is a hundredth of the residuals: what would mislead the
// predictor and the correctors if left unrefined, what is worth a new factorisation, and what
// would undo the progress of several iterations.
constexpr double kMisleadingError = 100;
constexpr double kRefactorError = 50;
constexpr double kRuinousError = 1e4;
// An error seldom grows from this to a noticeable one in one iteration.
constexpr double kFaintError = 0.03;
// With this error the factor has blown up, and the step says nothing of which shift is to blame.
constexpr double kMeaninglessError = 1e12;
// Directions found anew with other shifts, in one iteration.
constexpr int kMostRetries = 3;

}  // namespace

bool Recovery::factorAsScaled(const Point& point, double tilt) {
  while (!work_.kkt.factor(regularisation_.shiftsAt(point, tilt, work_.team))) {
    if (!regularisation_.raise()) return false;
  }
  return true;
}

bool Recovery::factor(const Point& point, double tilt) {
  return work_.scaling.update(point.s, point.z) && factorAsScaled(point, tilt);
}

Recovery::Outcome Recovery::advance() {
  Point& point = work_.point;
  Point& out = work_.previous;
  const bool tauVanishes = point.tau / out.tau < point.kappa / out.kappa;
  const bool isInside = work_.scaling.update(point.s, point.z);
  for (int retries = 0; isInside; ++retries) {
    if (!factorAsScaled(point, 1)) return Outcome::NoFactor;
    const auto [length, errors] =
        work_.stepper.step(point, tauVanishes, refine_, out, work_.finishedResiduals);
    refine_ = errors.unrefined() > kMisleadingError ? Refine::EverySolve
              : errors.unrefined() < kFaintError    ? Refine::InHindsight
                                                    : Refine::LastSolve;
    const bool meaningful = errors.refined < kMeaninglessError && std::isfinite(out.tau);
    const bool usable = meaningful && length > kLeastStep && errors.refined < kRuinousError;
    const bool changed =
        (meaningful && regularisation_.adapt(errors)) || (!usable && regularisation_.raise());
    const bool good = usable && errors.refined <= kRefactorError;
    if (!good && changed && retries < kMostRetries) continue;
    if (!usable) break;
    std::swap(point, out);
    work_.isStepAccurate = errors.refined <= 1;
    work_.residuals.swap(work_.finishedResiduals);
    return Outcome::Moved;
  }
  out = point;
  work_.residuals.update(point);
  return Outcome::Stuck;
}

}  // namespace coneprog
