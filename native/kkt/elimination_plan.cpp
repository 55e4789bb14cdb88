#include "kkt/elimination_plan.hpp"

#include <algorithm>
#include <utility>

#include "kkt/pivot_order.hpp"
#include "linalg/ordering.hpp"
#include "parallel/trials.hpp"

namespace coneprog {
namespace {

// From this many flops per entry of the matrix, two more plans cost less than a few iterations.
constexpr double kFlopsPerEntryWorthTrying = 3000;
// A side with less than this fraction of the pivots leaves the choice to the ordering, which would
// only find the first plan again.
constexpr double kLeastPivotFraction = 0.25;
// Each unknown that is left costs an iteration as much as this many flops.
constexpr double kFlopsPerUnknown = 2000;
// What a plan allocates, roughly, for each entry of the system and of the matrix that is left.
constexpr double kBytesPerEntry = 64;

double countMarks(const Array<char>& marks) {
  return static_cast<double>(std::count(marks.begin(), marks.end(), true));
}

EliminationPlan planFor(const ReducedSystem& system, Array<char> first, MemoryBudget& memory,
                        Team& team) {
  auto elimination = std::make_unique<Elimination>(system, std::move(first), memory, team);
  Ordering ordering = findFirstOrder(elimination->lower());
  return {std::move(elimination), std::move(ordering)};
}

double costOf(const EliminationPlan& plan) {
  return costOf(plan.ordering) + plan.elimination->assembly().cost() +
         kFlopsPerUnknown * sizeOf(plan.ordering.order);
}

}  // namespace

EliminationPlan findFirstPlan(const ReducedSystem& system, Context& context) {
  return planFor(system, chooseFirstPivots(system, {0, system.nodes()}, context.team),
                 context.memory, context.team);
}

EliminationPlan planElimination(const ReducedSystem& system, Context& context) {
  const Array<char> first = chooseFirstPivots(system, {0, system.nodes()}, context.team);
  EliminationPlan best = planFor(system, first, context.memory, context.team);
  const double work = orderingWork(best.elimination->lower()) + sizeOf(system.entries);
  if (best.ordering.flops > kFlopsPerEntryWorthTrying * work) {
    auto trials = runTrials(context, 2, kBytesPerEntry * work, [&](Index k, MemoryBudget& memory) {
      const Span side = k == 0 ? Span{0, system.columns} : Span{system.columns, system.nodes()};
      Array<char> other = chooseFirstPivots(system, side, context.team);
      if (other == first || countMarks(other) < kLeastPivotFraction * countMarks(first))
        return EliminationPlan();
      return planFor(system, std::move(other), memory, context.team);
    });
    for (std::optional<EliminationPlan>& trial : trials) {
      if (trial && trial->elimination && costOf(*trial) < costOf(best)) best = std::move(*trial);
    }
  }
  improveOrder(best.elimination->lower(), best.ordering, context);
  return best;
}

}  // namespace coneprog
