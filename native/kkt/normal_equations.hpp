#pragma once

#include "kkt/normal_plan.hpp"
#include "kkt/step_solver.hpp"

namespace coneprog {

/// What the four solvers on normal equations share: forming N, and the way to and from it.
/// They differ in how they factor N = S + Σ signₜ vₜvₜ', where S is the assembled part.
class NormalEquations : public StepSolver {
 public:
  bool factor(const ReducedSystem& system, Context& context) final;
  void solve(const ReducedSystem& system, double* v, Team& team) final;
  [[nodiscard]] double solvesPerFactor() const final { return solvesPerFactor_; }

 protected:
  NormalEquations(const ReducedSystem& system, NormalForm form, Context& context);

  /// Returns false if N is not positive definite to working precision. It may overwrite the vₜ.
  virtual bool factorNormal(Context& context) = 0;
  virtual void solveNormal(double* y) = 0;

  [[nodiscard]] Index size() const { return plan_.kept.size(); }
  [[nodiscard]] const Pattern& lower() const { return plan_.inside->lower(); }
  [[nodiscard]] Reals& values() { return plan_.inside->values(); }
  [[nodiscard]] SparseCholesky& cholesky() { return *plan_.cholesky; }
  /// Factors S, unless the form is dense.
  bool factorInside(const Context& context) {
    return cholesky().factor(lower(), values(), context.deadline);
  }
  [[nodiscard]] const Reals& outsideSigns() const { return plan_.outside.sign; }
  /// vₜ, as a dense vector. The vectors lie one after another.
  [[nodiscard]] double* outsideTerm(Index t) {
    return outside_.data() + static_cast<std::ptrdiff_t>(t) * size();
  }

 private:
  [[nodiscard]] double scaleOf(const ReducedSystem& system, TermOrigin origin) const;
  void project(const ReducedSystem& system);
  void loadOutside(const ReducedSystem& system);
  void divideEliminated(const ReducedSystem& system);
  void subtractCoupling(const ReducedSystem& system, Span from, double factor);

  NormalPlan plan_;
  Indices position_;  ///< Of each kept node, in pivot order.
  Reals entries_;
  Reals scales_;
  Reals diagonal_;
  Reals outside_;
  Reals byNode_;
  Reals y_;
  double solvesPerFactor_;
};

}  // namespace coneprog
