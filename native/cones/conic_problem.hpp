#pragma once

#include "cones/layout.hpp"
#include "linalg/sparse.hpp"

namespace coneprog {

/// The form that the interior-point method works on:
///
///   minimise ½ x'Hx + c'x + offset   subject to   A x + s = b,   s in the cones,   x free.
///
/// Its multipliers z lie in the dual cones, with Hx + A'z + c = 0 at the optimum.
struct ConicProblem {
  Reals c;
  double offset = 0;
  RowMatrix H;  ///< Both triangles, or no rows if the objective is linear.
  RowMatrix A;
  RowMatrix At;  ///< The transpose of A.
  Reals b;
  ConeLayout layout;
  Array<char> mayVanish;  ///< Unless it is empty, whether each column may become all zeros.

  [[nodiscard]] Index columns() const { return sizeOf(c); }
  [[nodiscard]] Index rows() const { return sizeOf(b); }
  [[nodiscard]] bool isQuadratic() const { return H.rows() > 0; }
};

/// A point of the homogeneous embedding, which stands for (x, s, z) / τ, or a step between two.
struct Point {
  Reals x;
  Reals s;
  Reals z;
  double tau = 1;
  double kappa = 1;

  Point() = default;
  explicit Point(const ConicProblem& problem)
      : x(problem.columns()), s(problem.rows()), z(problem.rows()) {}
};

}  // namespace coneprog
