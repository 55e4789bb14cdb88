#pragma once

#include "cones/conic_problem.hpp"
#include "kkt/regularisation.hpp"
#include "parallel/team.hpp"
#include "support/double_double.hpp"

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

/// How far a point is from solving the homogeneous embedding:
///
///   dual = H x + A'z + c τ,   primal = A x + s − b τ.
class Residuals {
 public:
  Residuals(const ConicProblem& problem, Precision precision, Team& team);

  void update(const Point& point);

  /// s'z, and how far both residuals could move the objective. Over τ², it bounds that one's error.
  [[nodiscard]] double gapBound() const {
    return primalSizes.complementarity + primalSizes.weighted + dualSizes.weighted;
  }

  /// Calls visit(j, dualⱼ) for every column, or visit(i, primalᵢ) for every row, at a point or a
  /// step.
  template <class Visit>
  void forEachDual(const Point& at, const Visit& visit) const;
  template <class Visit>
  void forEachPrimal(const Point& at, const Visit& visit) const;

  Reals dual;
  Reals primal;
  Reals slope;           ///< H x, or empty if there is no H.
  double quadratic = 0;  ///< x'Hx
  double mu = 0;         ///< (s'z + τκ) / (degree + 1)
  ResidualSizes dualSizes;
  ResidualSizes primalSizes;

 private:
  template <class Sum, class Visit>
  void forEachSum(const Indices& tasks, const Sum& sum, const Visit& visit) const {
    team_.run(sizeOf(tasks) - 1, [&](Index task, int) {
      const Sum localSum = sum;  // Copies cannot alias the vectors.
      const Visit localVisit = visit;
      for (Index i = tasks[task]; i < tasks[task + 1]; ++i) localVisit(i, localSum(i));
    });
  }

  static void addRowTimes(const RowMatrix& matrix, Index row, const Reals& v, DoubleDouble& sum);
  [[nodiscard]] double extendedDual(const Point& at, Index j) const;
  [[nodiscard]] double extendedPrimal(const Point& at, Index i) const;

  const ConicProblem& problem_;
  Precision precision_;
  Team& team_;
  Indices rowTasks_;
  Indices columnTasks_;
};

template <class Visit>
void Residuals::forEachDual(const Point& at, const Visit& visit) const {
  if (precision_ == Precision::Extended)
    return forEachSum(
        columnTasks_, [&](Index j) { return extendedDual(at, j); }, visit);
  const auto linear = [&At = problem_.At, z = at.z.data(), c = problem_.c.data(),
                       tau = at.tau](Index j) { return rowTimes(At, j, z) + c[j] * tau; };
  if (!problem_.isQuadratic()) return forEachSum(columnTasks_, linear, visit);
  forEachSum(
      columnTasks_,
      [linear, &H = problem_.H, x = at.x.data()](Index j) { return linear(j) + rowTimes(H, j, x); },
      visit);
}

template <class Visit>
void Residuals::forEachPrimal(const Point& at, const Visit& visit) const {
  if (precision_ == Precision::Extended)
    return forEachSum(
        rowTasks_, [&](Index i) { return extendedPrimal(at, i); }, visit);
  forEachSum(
      rowTasks_,
      [&A = problem_.A, x = at.x.data(), s = at.s.data(), b = problem_.b.data(),
       tau = at.tau](Index i) { return (rowTimes(A, i, x) - b[i] * tau) + s[i]; },
      visit);
}

}  // namespace coneprog
