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
// A Cholesky factorisation cannot mend a pivot, so its whole diagonal is raised: at first by
// rounding level, and then further after each breakdown, until refinement could not make up for it.
constexpr double kLeastInflation = 1e-15;
constexpr double kInflationGrowth = 30;
constexpr double kMostInflation = 1e-8;
// Beyond the first of these, refinement gets slow; beyond the second, steps are no longer Newton's.
constexpr double kMostAdaptedLevel = 1e-6;
constexpr double kMostLevel = 1e-4;
// A level moves by at least this factor, and by at most its cube.
constexpr double kStride = 10;
// The shift is to blame for an error if it accounts for this share of it.
constexpr double kBlame = 0.3;
// The two sides' shifts differ by at most the square of this.
constexpr double kMostImbalance = 1e6;
// x / τ and z / τ count as at least this large, since either may be zero throughout.
constexpr double kLeastSize = 1e-2;

}  // namespace

Regularisation::Regularisation(Precision precision)
    : levels_(precision == Precision::Extended ? kExtendedLevels : Sides{kFirstLevel, kFirstLevel}),
      leastLevel_(std::min(kLeastLevel, levels_[0])),
      inflation_(kLeastInflation) {}

// The columns' shift has the units of z over x, and the rows' those of x over z.
Shifts Regularisation::shiftsAt(const Point& point, Team& team) const {
  const auto sizeOfEntries = [&](const Reals& v) {
    return std::sqrt(dot(team, v, v) / (sizeOf(v) + 1)) + kLeastSize * point.tau;
  };
  const double x = sizeOfEntries(point.x);
  const double z = sizeOfEntries(point.z);
  const double balance = std::clamp(z / x, 1 / kMostImbalance, kMostImbalance);
  return {{levels_[0] * balance, point.x.data(), x},
          {levels_[1] / balance, point.z.data(), z},
          inflation_};
}

bool Regularisation::inflate() {
  if (inflation_ * kInflationGrowth > kMostInflation) return false;
  inflation_ *= kInflationGrowth;
  return true;
}

bool Regularisation::raise() {
  const Sides before = levels_;
  for (double& level : levels_) level = std::min(level * kStride * kStride, kMostLevel);
  return levels_ != before;
}

void Regularisation::lowerColumnShift() {
  levels_[0] = std::max(levels_[0] / (kStride * kStride), leastLevel_);
}

bool Regularisation::adapt(const StepErrors& errors) {
  const Sides before = levels_;
  inflation_ = std::max(inflation_ / kInflationGrowth, kLeastInflation);
  const int worse = errors.bySide[1] > errors.bySide[0] ? 1 : 0;
  const double worst = errors.bySide[worse];
  const bool rounding = errors.fromShifts[worse] < kBlame * worst && errors.refined > 1;
  for (const int side : {0, 1}) {
    const double error = errors.bySide[side];
    const double fromShift = errors.fromShifts[side];
    double& level = levels_[side];
    if (rounding) {
      const bool staysMinor = kStride * kStride * fromShift < worst;
      if (staysMinor && level < kMostAdaptedLevel)
        level = std::min(level * kStride, kMostAdaptedLevel);
    } else if (error > StepErrors::kNoticeable && fromShift >= kBlame * error) {
      level = std::max(level / (kStride * std::clamp(error, 1.0, kStride * kStride)), leastLevel_);
    }
  }
  return levels_ != before;
}

}  // namespace coneprog
