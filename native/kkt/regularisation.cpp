#include "kkt/regularisation.hpp"

#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

// Small enough to need no refinement until late, yet it keeps half the digits of a pivot.
constexpr double kFirstLevel = 1e-9;
// Below this a shift is lost in rounding.
constexpr double kLeastLevel = 1e-16;
// In extended precision the columns' shift is below the square of a double's rounding, so that it
// hides no direction that the data can express. The rows' must keep dependent equalities in check.
constexpr Sides kExtendedLevels{1e-32, 1e-18};
// A Cholesky factorisation cannot mend a pivot, so its whole diagonal is raised by rounding level.
constexpr double kInflation = 1e-15;
// Beyond the first of these, refinement gets slow; beyond the second, steps are no longer Newton's.
constexpr double kMostAdaptedLevel = 1e-6;
constexpr double kMostLevel = 1e-4;
// A level moves by at least this factor, and by at most its cube.
constexpr double kStride = 10;
// A shift's error is only estimated, so it takes the blame for this many times the estimate.
constexpr double kBlame = 1.5;
// A shift's error merely slows a residual's fall, while rounding makes it jump. So the one counts
// for this many times less than the other.
constexpr double kExchangeRate = 30;
// The two sides' shifts differ by at most the square of this.
constexpr double kMostImbalance = 1e10;
// x / τ and z / τ count as at least this large, since either may be zero throughout.
constexpr double kLeastSize = 1e-2;

}  // namespace

Regularisation::Regularisation(Precision precision)
    : isExtended_(precision == Precision::Extended),
      levels_(isExtended_ ? kExtendedLevels : Sides{kFirstLevel, kFirstLevel}),
      leastLevel_(std::min(kLeastLevel, levels_[0])) {}

// The columns' shift has the units of z over x, and the rows' those of x over z.
Shifts Regularisation::shiftsAt(const Point& point, double tilt, Team& team) const {
  const auto sizeOfEntries = [&](const Reals& v) {
    return std::sqrt(dot(team, v, v) / (sizeOf(v) + 1)) + kLeastSize * point.tau;
  };
  const double x = sizeOfEntries(point.x);
  const double z = sizeOfEntries(point.z);
  const double balance = tilt * std::clamp(z / x, 1 / kMostImbalance, kMostImbalance);
  return {{levels_[0] * balance, point.x.data(), x},
          {levels_[1] / balance, point.z.data(), z},
          kInflation};
}

bool Regularisation::raise() {
  const Sides before = levels_;
  for (double& level : levels_) level = std::min(level * kStride * kStride, kMostLevel);
  return levels_ != before;
}

bool Regularisation::adapt(const StepErrors& errors) {
  const Sides before = levels_;
  // In extended precision rounding is not the factor's, and no shift helps.
  const auto roundingOf = [&](int side) {
    return isExtended_ ? 0 : errors.bySide[side] - kBlame * errors.fromShifts[side];
  };
  for (const int side : {0, 1}) {
    const double error = errors.fromShifts[side];
    double& level = levels_[side];
    if (roundingOf(1 - side) > std::max(StepErrors::kNoticeable, error / kExchangeRate)) {
      level = std::max(level, std::min(level * kStride, kMostAdaptedLevel));
      hasMetRounding_ = true;
    } else if (hasMetRounding_) {
      if (error > kExchangeRate * std::max(errors.bySide[1 - side], 1 / kStride))
        level = std::max(level / kStride, leastLevel_);
    } else if (error > std::max(StepErrors::kNoticeable, roundingOf(side))) {
      level = std::max(level / (kStride * std::clamp(error, 1.0, kStride * kStride)), leastLevel_);
    }
  }
  return levels_ != before;
}

}  // namespace coneprog
