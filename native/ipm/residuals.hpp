#pragma once

#include "cones/conic_problem.hpp"
#include "parallel/team.hpp"
#include "presolve/equilibration.hpp"

namespace coneprog {

/// The sizes of one side's residual r. For the primal side, the variable is s and the partner z;
/// for the dual side, there is no variable and the partner is x.
struct ResidualSizes {
  double squares = 0;         ///< ‖r‖²
  double partnerSquares = 0;  ///< ‖partner‖²
  double weighted = 0;        ///< Σ |r × partner|: how far r could move the objective.
  double objective = 0;       ///< b'z or c'x
  double products = 0;        ///< variable'partner
  double largest = 0;
  double largestPartner = 0;
  double relative = 0;     ///< The largest entry, each against 1 plus the size of its own row.
  double homogeneous = 0;  ///< The largest entry of r without its τ term.
  double unscaled = 0;     ///< The largest entry in the caller's units, over Units::objective.

  void operator+=(const ResidualSizes& other);
};

/// How far a point is from solving the homogeneous embedding:
///
///   dual = H x + A'z + c τ,   primal = A x + s − b τ.
class Residuals {
 public:
  Residuals(const ConicProblem& problem, Team& team);

  void update(const Point& point, const Units& units);

  /// Calls visit(j, (H x + A'z)ⱼ) for every column, and then for every row visit(i, (A x)ᵢ).
  template <class Visit>
  void forEachColumnProduct(const Point& point, const Visit& visit) const {
    if (!problem_.isQuadratic()) return multiply(problem_.At, columnTasks_, point.z, visit);
    multiply(problem_.At, columnTasks_, point.z,
             [visit, &H = problem_.H, x = point.x.data()](Index j, double product) {
               visit(j, product + rowTimes(H, j, x));
             });
  }
  template <class Visit>
  void forEachRowProduct(const Vector& x, const Visit& visit) const {
    multiply(problem_.A, rowTasks_, x, visit);
  }

  Vector dual;
  Vector primal;
  Vector slope;          ///< H x, or empty if there is no H.
  double quadratic = 0;  ///< x'Hx
  double mu = 0;         ///< (s'z + τκ) / (degree + 1)
  ResidualSizes dualSizes;
  ResidualSizes primalSizes;

 private:
  template <class Visit>
  void multiply(const Matrix& matrix, const Indices& tasks, const Vector& x,
                const Visit& visit) const {
    team_.run(sizeOf(tasks) - 1, [&](Index task, int) {
      const Visit local = visit;
      for (Index i = tasks[task]; i < tasks[task + 1]; ++i) local(i, rowTimes(matrix, i, x.data()));
    });
  }

  const ConicProblem& problem_;
  Team& team_;
  Indices rowTasks_;
  Indices columnTasks_;
};

}  // namespace coneprog
