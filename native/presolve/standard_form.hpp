#pragma once

#include <optional>
#include <vector>

#include "cones/conic_problem.hpp"
#include "parallel/context.hpp"
#include "presolve/journal.hpp"
#include "presolve/reducer.hpp"

namespace coneprog {

/// A point in the caller's terms.
struct CallerPoint {
  Vector x;
  Multipliers lambda;
};

/// Whether any finite limit is at least kHugeLimit.
bool hasHugeLimits(const Problem& problem);

/// Turns the caller's problem into a presolved ConicProblem, and points of that back.
class StandardForm {
 public:
  /// Fills `out` with the problem of minimising `objective`, unless presolve finds a conflict.
  StandardForm(const Problem& problem, const Objective& objective, Presolve level,
               HugeLimits hugeLimits, ConicProblem& out, Context& context);

  [[nodiscard]] const Objective& objective() const { return objective_; }

  /// Multipliers that prove the problem infeasible, up to a positive factor, if presolve found any.
  [[nodiscard]] std::optional<Multipliers> conflict() const;

  /// `constants` is 1 for a solution and 0 for a ray.
  [[nodiscard]] Vector recoverX(const Vector& x, double constants) const;
  /// Those of the solution `callerX`, or if that is empty, those of a conflict.
  [[nodiscard]] Multipliers recoverMultipliers(const Vector& z, const Vector& callerX) const;

 private:
  struct BoundRow {
    enum class Side { Lower, Upper, Both };
    Index column;
    Side side;
  };

  Workbench load(double noLimit, Context& context);
  void extract(Workbench& bench, ConicProblem& out);
  void extractH(const Indices& columnOf, ConicProblem& out) const;
  [[nodiscard]] Multipliers toMultipliers(const Vector& z) const;

  // The workbench's rows are those of Aeq, of A, of the cones, these, and for a ray those of H.
  std::vector<BoundRow> boundRows_;
  const Problem& problem_;
  Objective objective_;
  Index benchRows_ = 0;
  Journal journal_;
  std::vector<Item> conflict_;
  Indices columnOrigin_;  ///< For each column of the ConicProblem, the workbench's.
  Indices rowOrigin_;
};

}  // namespace coneprog
