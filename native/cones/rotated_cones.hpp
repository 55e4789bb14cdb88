#pragma once

#include "cones/conic_problem.hpp"
#include "parallel/team.hpp"

namespace coneprog {

/// Keeps the two factors of each rotated cone of like size.
///
/// A product p q ≥ ‖y‖² is written as p + q ≥ ‖(p − q, 2y)‖, which loses q to rounding once p is
/// far larger. The map (p, q) → (p/α, α q) leaves the cone as it is, so it can be applied to the
/// problem and to the iterate at any time.
class RotatedCones {
 public:
  RotatedCones() = default;
  /// Finds the cones whose head shares its pattern with a row of the tail.
  explicit RotatedCones(const ConicProblem& problem);

  /// Starts anew, with maps for the cones that bound a square by a large constant in `b`. Returns
  /// whether those differ from the last that it chose.
  bool chooseFactors(const Reals& b);
  /// Applies them to a matrix as it was written.
  void turn(RowMatrix& A) const;

  /// Applies the map wherever `point` is lopsided, to the problem, the point and its primal
  /// residual, and to an `earlier` point, which may be null. Returns whether it did anywhere.
  bool rebalance(ConicProblem& problem, Point& point, Reals& primalResidual, Point* earlier,
                 Team& team);

  /// As the caller wrote it, p ± q rounds a far smaller q to a few digits. Where it rounds down,
  /// even the exact optimum appears to violate the cone. This slides s along the rim, by under a
  /// unit in the last place of p, to where it does not. Returns false if this round has nothing to
  /// try.
  bool roundSmallFactors(Point& point, int round) const;

  /// Takes multipliers from the cones as they were written to the present ones, and back.
  void apply(Reals& z) const;
  void undo(Reals& z) const;

 private:
  struct Pair {
    Index head;
    Index twin;
    double constantSide;  ///< 1 if p has no variable, −1 if q has none, and otherwise 0.
    double alpha = 1;     ///< The product of all maps so far.
    double firstAlpha = 1;
  };

  static double correctionOf(const Pair& pair, const Point& point);

  Array<Pair> pairs_;
};

}  // namespace coneprog
