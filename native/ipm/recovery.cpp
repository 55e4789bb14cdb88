#include "ipm/recovery.hpp"

#include <cmath>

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
// With this error the factor has blown up, and the step says nothing of which shift is to blame.
constexpr double kMeaninglessError = 1e12;
// Directions found anew with other shifts, in one iteration.
constexpr int kMostRetries = 3;

}  // namespace

bool Recovery::factorAsScaled(const Point& point, double share) {
  do {
    Shifts shifts = regularisation_.shiftsAt(point, team_);
    shifts.columns.base *= share;
    if (kkt_.factor(shifts)) return true;
  } while (regularisation_.raise());
  return false;
}

bool Recovery::factor(const Point& point, double share) {
  return scaling_.update(point.s, point.z) && factorAsScaled(point, share);
}

std::optional<double> Recovery::findStep(const Point& point, Stepper& stepper, Point& out) {
  if (!scaling_.update(point.s, point.z)) return 0;
  const bool tauVanishes = point.tau / out.tau < point.kappa / out.kappa;
  for (int retries = 0; factorAsScaled(point, 1); ++retries) {
    const auto [length, errors] = stepper.findDirection(point, tauVanishes, refine_, out);
    refine_ = errors.unrefined() > kMisleadingError ? Refine::EverySolve : Refine::LastSolve;
    const bool meaningful = errors.refined < kMeaninglessError && std::isfinite(out.tau);
    const bool usable = meaningful && length > kLeastStep && errors.refined < kRuinousError;
    const bool changed =
        (meaningful && regularisation_.adapt(errors)) || (!usable && regularisation_.raise());
    const bool good = usable && errors.refined <= kRefactorError;
    if (good || !changed || retries == kMostRetries) return usable ? length : 0;
  }
  return std::nullopt;
}

}  // namespace coneprog
