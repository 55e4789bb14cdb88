#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "cones/conic_problem.hpp"
#include "parallel/team.hpp"

namespace coneprog {

enum class Precision { Double, Extended };

/// A number for the columns, and one for the rows.
using Sides = std::array<double, 2>;

/// What is added to the diagonal of one side, to keep the system quasi-definite.
struct Shift {
  double base = 0;
  const double* iterate = nullptr;  ///< x or z
  double typical = 1;               ///< The size of its entries.

  /// A shift δ leaves an error of δ times the step, so a large entry gets a smaller one.
  [[nodiscard]] double at(Index i) const {
    return base * typical / std::max(std::abs(iterate[i]), typical);
  }
};

struct Shifts {
  Shift columns;
  Shift rows;
  double inflation = 0;  ///< The share by which a Cholesky factorisation raises its diagonal.
};

/// How far a step misses the Newton equations, where 1 is as much as is allowed.
struct StepErrors {
  /// From here on, the error will soon need refinement.
  static constexpr double kNoticeable = 0.3;

  Sides bySide{};      ///< Before refinement.
  Sides fromShifts{};  ///< What the shifts alone would cause, if the error is noticeable.
  double refined = 0;

  [[nodiscard]] double unrefined() const {
    return std::sqrt(bySide[0] * bySide[0] + bySide[1] * bySide[1]);
  }
};

/// Steers the shifts between two kinds of error: that of the shift itself, which calls for a
/// smaller one, and that of rounding, which calls for a larger one on the other side, whose small
/// pivots cause it. Rounding only grows as μ falls, so once it has shown, shifts fall warily.
class Regularisation {
 public:
  explicit Regularisation(Precision precision);

  /// The result refers to `point`. The columns' shift is multiplied by `tilt`, and the rows'
  /// divided: rounding goes with their product.
  [[nodiscard]] Shifts shiftsAt(const Point& point, double tilt, Team& team) const;

  /// Each returns whether it changed anything.
  bool raise();
  bool adapt(const StepErrors& errors);

 private:
  bool isExtended_;
  Sides levels_;
  double leastLevel_;
  bool hasMetRounding_ = false;
};

}  // namespace coneprog
