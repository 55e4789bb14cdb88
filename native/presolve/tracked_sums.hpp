// Right-hand sides and costs that remember how large their terms were, to tell zero from rounding.
#pragma once

#include <algorithm>
#include <cmath>

#include "presolve/equilibration.hpp"

namespace coneprog {

/// A sum smaller than this share of its largest term is rounding error, and counts as zero.
inline constexpr double kCancellation = 1e-14;

struct RightSide {
  double b = 0;
  double scale = 0;  ///< The largest number that went into b.

  RightSide() = default;
  explicit RightSide(double value) : b(value), scale(std::abs(value)) {}

  void addMultiple(double multiple, const RightSide& other) {
    const double term = multiple * other.b;
    b += term;
    scale = std::max(scale, std::abs(multiple) * other.scale);
    if (std::abs(b) <= kCancellation * std::abs(term)) b = 0;
  }
};

struct Cost {
  double c = 0;
  double scale = 0;  ///< The largest number that went into c.

  Cost() = default;
  explicit Cost(double value) : c(value), scale(std::abs(value)) {}

  void add(double term) {
    c += term;
    scale = std::max(scale, std::abs(term));
    if (std::abs(c) <= kCancellation * scale) c = 0;
  }
};

/// The sign of a slack. A doubtful violation may be noise in the data, so no rule acts on it.
enum class SlackSign { Violated, Doubtful, Zero, Positive };

/// Classifies a slack that was summed from numbers as large as `scale`.
inline SlackSign signOfSlack(double slack, double scale) {
  // A violation must be the first of these shares of the numbers involved to prove infeasibility.
  // Below the second, it is the rounding that the caller's data has gathered, and counts as zero.
  constexpr double kClearViolation = 1e-6;
  constexpr double kDataRounding = 1e-12;
  if (slack < -std::max(kClearViolation * scale, kNoiseConstant)) return SlackSign::Violated;
  if (slack < -kDataRounding * scale) return SlackSign::Doubtful;
  return slack <= kCancellation * scale ? SlackSign::Zero : SlackSign::Positive;
}

/// The same for a row without variables: 0 = b, or 0 ≤ b.
inline SlackSign signOfEmptyRow(const RightSide& row, bool isEquality) {
  return signOfSlack(isEquality ? -std::abs(row.b) : row.b, row.scale);
}

}  // namespace coneprog
