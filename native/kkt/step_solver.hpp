#pragma once

#include <memory>

#include "kkt/reduced_system.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// One way to solve a ReducedSystem. Its constructor orders and analyses the pattern, once.
class StepSolver {
 public:
  StepSolver() = default;
  virtual ~StepSolver() = default;
  StepSolver(const StepSolver&) = delete;
  StepSolver& operator=(const StepSolver&) = delete;

  /// Returns false if the factorisation breaks down; a larger shift may help.
  virtual bool factor(const ReducedSystem& system, Context& context) = 0;

  /// Overwrites a right-hand side by the solution. Node i is at v[system.slot[i]].
  virtual void solve(const ReducedSystem& system, double* v, Team& team) = 0;

  /// The same for two.
  virtual void solveBoth(const ReducedSystem& system, double* v, double* w, Team& team) {
    solve(system, v, team);
    solve(system, w, team);
  }

  /// What a factorisation costs, in solves.
  [[nodiscard]] virtual double solvesPerFactor() const = 0;
};

std::unique_ptr<StepSolver> makeAugmented(const ReducedSystem& system, Context& context);
/// Throws a Limit error if a factorisation would take too long.
std::unique_ptr<StepSolver> makeExtended(const ReducedSystem& system, Context& context);
std::unique_ptr<StepSolver> makeNormal(const ReducedSystem& system, Context& context);
std::unique_ptr<StepSolver> makeNormalDense(const ReducedSystem& system, Context& context);
std::unique_ptr<StepSolver> makeProdChol(const ReducedSystem& system, Context& context);
std::unique_ptr<StepSolver> makeSchur(const ReducedSystem& system, Context& context);
/// For the three solvers on CHOLMOD. Null unless this is better than eliminating a whole side.
std::unique_ptr<StepSolver> makeBordered(const ReducedSystem& system, Context& context);

/// What assembly alone costs.
inline constexpr double kLeastSolvesPerFactor = 2;

/// StepSolver::solvesPerFactor for a factor with the given flops and entries. A flop in BLAS is
/// about twenty times cheaper than an entry in a solve.
inline double solvesPerFactorOf(double flops, double entries, const ReducedSystem& system) {
  return kLeastSolvesPerFactor +
         flops / (20 * (2 * entries + 2.0 * sizeOf(system.entries) + 10.0 * system.nodes() + 1));
}

}  // namespace coneprog
