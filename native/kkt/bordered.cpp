// Bordered normal equations, for the step solvers on CHOLMOD.
//
// Free variables and equalities have only the shift on their diagonal. If a problem has both, then
// eliminating either whole side divides by that shift, and loses half the digits. So only safe
// pivots are eliminated, and CHOLMOD's L D L' takes what is left, which is quasi-definite.
#include <utility>

#include "kkt/elimination_plan.hpp"
#include "kkt/node_slots.hpp"
#include "kkt/pivot_order.hpp"
#include "kkt/step_solver.hpp"
#include "linalg/sparse_cholesky.hpp"

namespace coneprog {
namespace {

// The L D L' has no BLAS. Beyond this many flops for each entry of its factor, a supernodal factor
// of a whole side is faster, although it is larger and needs more refinement.
constexpr double kMostFlopsPerEntry = 70;

class Bordered final : public StepSolver {
 public:
  Bordered(const ReducedSystem& system, EliminationPlan plan, Context& context)
      : elimination_(std::move(plan.elimination)),
        cholesky_(elimination_->lower(), plan.ordering.order, Definiteness::Quasi, context.memory),
        solvesPerFactor_(solvesPerFactorOf(kSimplicialSlowness * plan.ordering.flops,
                                           plan.ordering.entries, system)) {
    elimination_->arrange(system, plan.ordering.order, context.memory);
    slots_ = NodeSlots(system, elimination_->kept());
    y_.resize(elimination_->restLength());
  }

  bool factor(const ReducedSystem& system, Context& context) override {
    Assembly& assembly = elimination_->assembly();
    context.fitThreads(assembly.bytesPerThread());
    elimination_->assemble(system, context);
    assembly.inflateDiagonal(system.inflation);
    return cholesky_.factor(assembly.lower(), assembly.values(), context.deadline);
  }

  void solve(const ReducedSystem& /*system*/, double* v, Team& team) override {
    double* y = y_.data();
    slots_.gather(Vectors(v), y, team);
    elimination_->forward(Vectors(v), Vectors(y), team);
    cholesky_.solveLower(y);
    cholesky_.solveUpper(y);
    elimination_->backward(Vectors(y), Vectors(v), team);
    slots_.scatter(y, Vectors(v), team);
  }

  [[nodiscard]] double solvesPerFactor() const override { return solvesPerFactor_; }

 private:
  std::unique_ptr<Elimination> elimination_;
  SparseCholesky cholesky_;
  double solvesPerFactor_;
  NodeSlots slots_;
  Reals y_;
};

}  // namespace

std::unique_ptr<StepSolver> makeBordered(const ReducedSystem& system, Context& context) {
  if (system.hasSafeSide()) return nullptr;
  // A factor this sparse would not repay the search for a better plan.
  EliminationPlan plan = findFirstPlan(system, context);
  if (plan.ordering.flops > kMostFlopsPerEntry * plan.ordering.entries) return nullptr;
  WeakPivots(system).defer(plan.elimination->kept(), plan.ordering.order, context.team);
  return std::make_unique<Bordered>(system, std::move(plan), context);
}

}  // namespace coneprog
