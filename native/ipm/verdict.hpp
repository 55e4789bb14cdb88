// The predicates behind each verdict, as docs/exit-flags.md states them. None has any memory.
#pragma once

#include <optional>

#include "ipm/measures.hpp"
#include "ipm/residuals.hpp"
#include "ipm/start.hpp"
#include "presolve/prepared_problem.hpp"
#include "support/accumulators.hpp"

namespace coneprog {

/// Errors on the scaled problem. Each is at most 1 where its test is passed.
struct OptimumErrors {
  double primal;
  double dual;
  double objective;
  double exactness;  ///< Of the dual equations, which one projection of a late iterate must show.

  /// Of the first three. NaN if any is.
  [[nodiscard]] double worst() const {
    Largest largest;
    for (const double error : {primal, dual, objective}) largest.add(error);
    return largest.value;
  }
};

class Verdicts {
 public:
  Verdicts(const Problem& problem, const Options& options, const PreparedProblem& prepared,
           const ProblemSizes& sizes, Precision precision, Team& team)
      : problem_(problem),
        options_(options),
        prepared_(prepared),
        conic_(prepared.conic()),
        sizes_(sizes),
        precision_(precision),
        team_(team) {}

  /// What the objective's error is measured against, on the scaled problem.
  [[nodiscard]] double objectiveSize(const Point& point, const Residuals& residuals,
                                     double offset) const;
  /// `point` is `iterate`, or was found from it.
  [[nodiscard]] OptimumErrors errorsOf(const Point& point, const Residuals& residuals,
                                       const Point& iterate) const;

  /// For a zero objective, this asks only whether the point is feasible.
  [[nodiscard]] bool passes(const Measured& measured) const;

  /// The certificates that `point` holds, if it does, in the caller's terms.
  [[nodiscard]] std::optional<Multipliers> conflictAt(const Point& point) const;
  [[nodiscard]] std::optional<Vector> rayAt(const Point& point) const;

 private:
  [[nodiscard]] double primalError(const Point& point, const Residuals& residuals) const;
  void addDualErrors(const Point& point, const Residuals& residuals, const Point& iterate,
                     OptimumErrors& errors) const;

  const Problem& problem_;
  const Options& options_;
  const PreparedProblem& prepared_;
  const ConicProblem& conic_;
  const ProblemSizes& sizes_;
  Precision precision_;
  Team& team_;
};

/// error / tolerance, where a tolerance of 0 still ranks errors.
double ratio(double error, double tolerance);

}  // namespace coneprog
