// The step solver `augmented`: a supernodal L D L' of the quasi-definite system itself.
#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "kkt/chain.hpp"
#include "kkt/elimination_plan.hpp"
#include "kkt/node_slots.hpp"
#include "kkt/pivot_order.hpp"
#include "kkt/small_ldl.hpp"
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
    std::optional<WeakPivots> weak;
    const auto findWeak = [&] { weak.emplace(system); };
    Team::SideTask finding(context.team, context.isWorthDoingBeside(system.entries.size()),
                           std::cref(findWeak));
    EliminationPlan plan = planElimination(system, context);
    elimination_ = std::move(plan.elimination);
    finding.join();
    weak->defer(elimination_->kept(), plan.ordering.order, context.team);
    Symbolic symbolic =
        analyse(elimination_->lower(), std::move(plan.ordering.order), context.memory);
    if (auto order = orderFromBothEnds(symbolic)) {
      weak->defer(elimination_->kept(), *order, context.team);
      Symbolic twoEnded = analyse(elimination_->lower(), std::move(*order), context.memory);
      if (twoEnded.entries <= kMostGrowth * symbolic.entries) symbolic = std::move(twoEnded);
    }
    weak.reset();
    context.memory.require(symbolic.entries * sizeof(double), "the factor");
    const double factorBytes = kBytesPerFactorEntry * symbolic.entries;
    context.expectArrays(factorBytes + kBytesPerNode * system.nodes(), factorBytes);
    solvesPerFactor_ = solvesPerFactorOf(symbolic.flops, symbolic.entries, system);
    allocate(system, splitPanels(*elimination_, std::exchange(symbolic, {})), context);
  }

  bool factor(const ReducedSystem& system, Context& context) override {
    if (!small_->factor(system, context.team)) return false;
    if (!large_) return true;
    context.fitThreads((elimination_ ? elimination_->assembly().bytesPerThread() : 0) +
                       large_->bytesPerThread());
    LdlInput input = small_->remainder();
    if (elimination_) {
      elimination_->assemble(system, context);
      input.second = {&elimination_->lower(), elimination_->assembly().values().data()};
    }
    large_->allowIndefinite(!system.couplings.empty());
    return large_->factor(input, context);
  }

  void solve(const ReducedSystem& /*system*/, double* v, Team& team) override {
    double* y = y_.data();
    slots_.gather(Vectors(v), y, team);
    small_->forward<double>(y, team);
    if (large_) solveLarge(Vectors(v), Vectors(y + small_->firstLarge()), team);
    small_->backward<double>(y, team);
    slots_.scatter(y, Vectors(v), team);
  }

  // The small panels take the two vectors interleaved, and the large ones take them apart.
  void solveBoth(const ReducedSystem& /*system*/, double* v, double* w, Team& team) override {
    slots_.gather(Vectors(v, w), y_.data(), team);
    small_->forward<Pair>(y_.data(), team);
    if (large_) {
      double* pairs = y_.data() + 2 * static_cast<std::ptrdiff_t>(small_->firstLarge());
      double* first = apart_.data();
      double* second = first + apart_.size() / 2;
      const Index size = sizeOf(small_->nodes()) - small_->firstLarge();
      forEachIndex(team, size, [=](std::ptrdiff_t k) {
        first[k] = pairs[2 * k], second[k] = pairs[2 * k + 1];
      });
      solveLarge(Vectors(v, w), Vectors(first, second), team);
      forEachIndex(team, size, [=](std::ptrdiff_t k) {
        pairs[2 * k] = first[k], pairs[2 * k + 1] = second[k];
      });
    }
    small_->backward<Pair>(y_.data(), team);
    slots_.scatter(y_.data(), Vectors(v, w), team);
  }

  [[nodiscard]] double solvesPerFactor() const override { return solvesPerFactor_; }

 private:
  void allocate(const ReducedSystem& system, PanelSplit split, Context& context) {
    const Array<char>& isLong = split.isLongBlock;
    std::size_t largeLength = 0;
    if (std::find(isLong.begin(), isLong.end(), true) == isLong.end()) {
      elimination_.reset();
    } else {
      elimination_->restrictTo(system, isLong, split.large.order, context.memory);
      largeLength = elimination_->restLength();
    }
    small_.emplace(system, split, context);
    slots_ = NodeSlots(system, small_->nodes());
    if (!split.largeNodes.empty()) {
      large_.emplace(std::move(split.large), small_->largeSigns(), context);
      largeLength = std::max<std::size_t>(largeLength, large_->solveLength());
    }
    apart_.resize(2 * largeLength);
    y_.resize(std::max(2 * static_cast<std::size_t>(small_->solveLength()),
                       small_->firstLarge() + largeLength));
  }

  void solveLarge(Vectors sides, Vectors rests, Team& team) {
    if (elimination_) elimination_->forward(sides, rests, team);
    large_->solve(rests, team);
    if (elimination_) elimination_->backward(rests, sides, team);
  }

  std::optional<SmallLdl> small_;
  std::unique_ptr<Elimination> elimination_;  // Of the first pivots that are no small panels.
  std::optional<SignedLdl> large_;
  NodeSlots slots_;
  Reals y_;
  Reals apart_;
  double solvesPerFactor_ = 0;
};

}  // namespace

std::unique_ptr<StepSolver> makeAugmented(const ReducedSystem& system, Context& context) {
  return std::make_unique<Augmented>(system, context);
}

}  // namespace coneprog
