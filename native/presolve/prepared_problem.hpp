#pragma once

#include <utility>

#include "presolve/equilibration.hpp"
#include "presolve/rotated_cones.hpp"
#include "presolve/standard_form.hpp"

namespace coneprog {

/// The caller's problem after presolve and scaling, with the way back.
class PreparedProblem {
 public:
  PreparedProblem(const Problem& problem, const Objective& objective, Presolve level,
                  HugeLimits hugeLimits, Context& context)
      : form_(problem, objective, level, hugeLimits, conic_, context), conflict_(form_.conflict()) {
    if (conflict_) return;
    context.deadline.check();
    rotated_ = RotatedCones(conic_);
    units_ = equilibrate(conic_);
    conic_.At = transpose(conic_.A, conic_.columns());
  }

  /// If there is a conflict, then there is no conic problem.
  [[nodiscard]] const std::optional<Multipliers>& conflict() const { return conflict_; }
  [[nodiscard]] const ConicProblem& conic() const { return conic_; }
  [[nodiscard]] const Objective& objective() const { return form_.objective(); }
  [[nodiscard]] const Units& units() const { return units_; }

  /// See RotatedCones::rebalance.
  void rebalance(Point& point, Vector& primalResidual, Point& other) {
    rotated_.rebalance(conic_, point, primalResidual, other);
  }

  [[nodiscard]] CallerPoint solutionAt(const Point& point) const {
    Vector x = form_.recoverX(unscaled(point.x, units_.x, point.tau), 1);
    Multipliers lambda = form_.recoverMultipliers(unscaledZ(point.z, point.tau), x);
    return {std::move(x), std::move(lambda)};
  }
  /// Each of these is right up to a positive factor.
  [[nodiscard]] Vector rayFrom(Vector x) const {
    return form_.recoverX(unscaled(std::move(x), units_.x, 1), 0);
  }
  [[nodiscard]] Multipliers conflictFrom(Vector z) const {
    return form_.recoverMultipliers(unscaledZ(std::move(z), 1), {});
  }

 private:
  static Vector unscaled(Vector v, const Vector& units, double tau) {
    for (Index i = 0; i < sizeOf(v); ++i) v[i] = v[i] / tau * units[i];
    return v;
  }
  [[nodiscard]] Vector unscaledZ(Vector z, double tau) const {
    rotated_.undo(z);
    return unscaled(std::move(z), units_.z, tau);
  }

  ConicProblem conic_;
  StandardForm form_;
  std::optional<Multipliers> conflict_;
  Units units_;
  RotatedCones rotated_;
};

}  // namespace coneprog
