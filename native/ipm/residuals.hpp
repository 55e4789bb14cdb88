#pragma once

#include "cones/conic_problem.hpp"
#include "kkt/regularisation.hpp"
#include "linalg/row_products.hpp"

namespace coneprog {

/// The sizes of one side's residual r, and of its multiplier y: that is z for the primal residual,
/// and x for the dual one.
struct ResidualSizes {
  double squares = 0;            ///< ‖r‖²
  double multiplierSquares = 0;  ///< ‖y‖²
  double weighted = 0;           ///< Σ |rᵢ yᵢ|: how far r could move the objective.
  double objective = 0;          ///< b'z or c'x
  double complementarity = 0;    ///< s'z, on the primal side.

  void operator+=(const ResidualSizes& other);
};

/// The left sides of the homogeneous embedding's equations, at a point or a step:
///
///   dual = H x + A'z + c τ,   primal = A x + s − b τ.
class Equations {
 public:
  Equations(const ConicProblem& problem, Precision precision, Team& team);

  /// `slope` gets H x, if there is an H. It may be `dual` itself.
  void findDual(const Point& at, double* slope, double* dual) const;
  void findPrimal(const Point& at, double* primal) const;

 private:
  const ConicProblem& problem_;
  Precision precision_;
  Team& team_;
  RowProducts timesA_;
  RowProducts timesAt_;
  RowProducts timesH_;
};

/// How far a point is from solving those.
class Residuals {
 public:
  Residuals(const ConicProblem& problem, const Equations& equations, Team& team);

  void update(const Point& point);
  /// Exchanges the numbers with those of another of the same problem.
  void swap(Residuals& other);

  /// s'z, and how far both residuals could move the objective. Over τ², it bounds that one's error.
  [[nodiscard]] double gapBound() const {
    return primalSizes.complementarity + primalSizes.weighted + dualSizes.weighted;
  }

  Reals dual;
  Reals primal;
  Reals slope;           ///< H x, or empty if there is no H.
  double quadratic = 0;  ///< x'Hx
  double mu = 0;         ///< (s'z + τκ) / (degree + 1)
  ResidualSizes dualSizes;
  ResidualSizes primalSizes;

 private:
  const ConicProblem& problem_;
  const Equations& equations_;
  Team& team_;
};

}  // namespace coneprog
