#pragma once

#include "presolve/equilibration.hpp"
#include "presolve/rotated_cones.hpp"
#include "presolve/standard_form.hpp"

namespace coneprog {

/// The caller's problem after presolve and scaling, with the way back.
class PreparedProblem {
 public:
  PreparedProblem(const Problem& problem, const Objective& objective, Presolve level,
                  Context& context)
      : form_(problem, objective, level, conic_, context), conflict_(form_.conflict()) {
    if (conflict_) return;
    context.deadline.check();
    units_ = equilibrate(conic_);
    conic_.At = transpose(conic_.A, conic_.columns());
    rotated_ = RotatedCones(conic_);
  }

  /// If there is a conflict, then there is no conic problem.
  [[nodiscard]] const std::optional<Multipliers>& conflict() const { return conflict_; }
  [[nodiscard]] const ConicProblem& conic() const { return conic_; }
  [[nodiscard]] const Units& units() const { return units_; }

  void rebalance(Point& point, Point& previous) { rotated_.rebalance(conic_, point, previous); }

  [[nodiscard]] CallerPoint solutionAt(const Point& point) const {
    return recover(point, 1 / point.tau, 1);
  }
  /// x as a ray and z as a conflict, each up to a positive factor.
  [[nodiscard]] CallerPoint certificatesAt(const Point& point) const {
    return recover(point, 1, 0);
  }

 private:
  [[nodiscard]] CallerPoint recover(const Point& point, double factor, double constants) const {
    Vector x = point.x;
    Vector z = point.z;
    rotated_.undo(z);
    for (Index j = 0; j < sizeOf(x); ++j) x[j] *= units_.x[j] * factor;
    for (Index i = 0; i < sizeOf(z); ++i) z[i] *= units_.z[i] * factor;
    return form_.recover(x, z, constants);
  }

  ConicProblem conic_;
  StandardForm form_;
  std::optional<Multipliers> conflict_;
  Units units_;
  RotatedCones rotated_;
};

}  // namespace coneprog
