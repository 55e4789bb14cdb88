// The step solver `augmented`: a supernodal L D L' of the quasi-definite system itself.
#include <optional>
#include <utility>

#include "kkt/chain.hpp"
#include "kkt/elimination_plan.hpp"
#include "kkt/pivot_order.hpp"
#include "kkt/step_solver.hpp"
#include "linalg/signed_ldl.hpp"

namespace coneprog {
namespace {

// An order for two threads may make the factor this much larger, which one thread hardly notices.
constexpr double kMostGrowth = 1.1;
// What is still to be allocated once the order is known: the factor with its padding,
// and the loop's vectors.
constexpr double kBytesPerFactorEntry = 10.5;
constexpr double kBytesPerNode = 100;

class Augmented final : public StepSolver {
 public:
  Augmented(const ReducedSystem& system, Context& context) {
    EliminationPlan plan = planElimination(system, context);
    elimination_ = std::move(plan.elimination);
    deferWeakPivots(system, elimination_->kept(), plan.ordering.order);
    Symbolic symbolic = analyse(elimination_->lower(), std::move(plan.ordering.order));
    if (auto order = orderFromBothEnds(symbolic)) {
      deferWeakPivots(system, elimination_->kept(), *order);
      Symbolic twoEnded = analyse(elimination_->lower(), std::move(*order));
      if (twoEnded.entries <= kMostGrowth * symbolic.entries) symbolic = std::move(twoEnded);
    }
    context.memory.require(symbolic.entries * sizeof(double), "the factor");
    const double factorBytes = kBytesPerFactorEntry * symbolic.entries;
    context.expectArrays(factorBytes + kBytesPerNode * system.nodes(), factorBytes);
    solvesPerFactor_ = solvesPerFactorOf(symbolic.flops, symbolic.entries, system);
    elimination_->arrange(system, symbolic.order, context.memory);
    ldl_.emplace(std::move(symbolic), elimination_->signs(system), context);
  }

  bool factor(const ReducedSystem& system, Context& context) override {
    Assembly& assembly = elimination_->assembly();
    context.fitThreads(assembly.bytesPerThread() + ldl_->bytesPerThread());
    elimination_->assemble(system, context);
    ldl_->allowIndefinite(!system.couplings.empty());
    return ldl_->factor(assembly.lower(), assembly.values(), context);
  }

  void solve(const ReducedSystem& /*system*/, double* v, Team& team) override {
    elimination_->solve(v, ldl_->solveLength(), team, [&](double* y) { ldl_->solve(y, team); });
  }

  [[nodiscard]] double solvesPerFactor() const override { return solvesPerFactor_; }

 private:
  std::unique_ptr<Elimination> elimination_;
  std::optional<SignedLdl> ldl_;
  double solvesPerFactor_ = 0;
};

}  // namespace

std::unique_ptr<StepSolver> makeAugmented(const ReducedSystem& system, Context& context) {
  return std::make_unique<Augmented>(system, context);
}

}  // namespace coneprog
