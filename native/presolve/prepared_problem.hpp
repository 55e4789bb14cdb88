#pragma once

#include <optional>

#include "cones/rotated_cones.hpp"
#include "presolve/equilibration.hpp"
#include "presolve/standard_form.hpp"

namespace coneprog {

/// The caller's problem after presolve and scaling, with the way back.
class PreparedProblem {
 public:
  PreparedProblem(const Problem& problem, const Objective& objective, Presolve level,
                  HugeLimits hugeLimits, Context& context);

  /// After the problem's vectors have changed, but none of its matrices, this makes it what the
  /// constructor would, bit for bit and at the same charge to the budget of memory. If it returns
  /// false or throws, the object is of no more use.
  bool update(Context& context);

  /// If there is a conflict, then there is no conic problem.
  [[nodiscard]] const std::optional<Multipliers>& conflict() const { return conflict_; }
  [[nodiscard]] const ConicProblem& conic() const { return conic_; }
  [[nodiscard]] const Objective& objective() const { return form_.objective(); }
  [[nodiscard]] const Units& units() const { return units_; }
  [[nodiscard]] Index dependentRows() const { return form_.dependentRows(); }
  /// An estimate.
  [[nodiscard]] double bytes() const;

  /// See RotatedCones::rebalance.
  void rebalance(Point& point, Reals& primalResidual, Point& earlier) {
    rotated_.rebalance(conic_, point, primalResidual, earlier);
  }

  /// See RotatedCones::roundSmallFactors.
  bool roundSmallFactors(Point& point, int round) const {
    return rotated_.roundSmallFactors(point, round);
  }

  /// Sets the x, s and z that stand for `start`. They need not lie in the cones.
  void reduce(const Start& start, Point& point) const;

  [[nodiscard]] CallerPoint solutionAt(const Point& point) const;
  /// Each of these is right up to a positive factor.
  [[nodiscard]] Vector rayFrom(Reals x) const;
  [[nodiscard]] Multipliers conflictFrom(Reals z) const;

 private:
  void scale();
  [[nodiscard]] Reals unscaledZ(Reals z, double tau) const;

  ConicProblem conic_;
  StandardForm form_;
  std::optional<Multipliers> conflict_;
  Units units_;
  RotatedCones rotated_;

  // For updates: the unscaled entries, and their scaling with the rotated cones' α that it is for.
  Reals valuesOfA_;
  Reals valuesOfH_;
  std::optional<MatrixScaling> scaling_;
  Reals rotations_;
};

}  // namespace coneprog
