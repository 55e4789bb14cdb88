#include "kkt/analysis.hpp"

namespace coneprog {
namespace {

std::unique_ptr<StepSolver> make(LinearSolver method, const ReducedSystem& system,
                                 Context& context) {
  switch (method) {
    case LinearSolver::Normal:
      return makeNormal(system, context);
    case LinearSolver::NormalDense:
      return makeNormalDense(system, context);
    case LinearSolver::ProdChol:
      return makeProdChol(system, context);
    case LinearSolver::Schur:
      return makeSchur(system, context);
    default:
      return makeAugmented(system, context);
  }
}

}  // namespace

Analysis::Analysis(const ConicProblem& problem, LinearSolver method, Precision precision,
                   Context& context)
    : system_(problem), method_(method), precision_(precision) {
  const double before = context.memory.spent();
  // Each entry of B also has two indices, and each node about four numbers' worth of arrays.
  context.memory.spend(
      static_cast<double>(2 * bytesOf(system_.entries) + 4 * bytesOf(system_.diagonal) +
                          bytesOf(problem.A.start, problem.A.column, problem.H.column,
                                  system_.couplings, problem.layout.cones)),
      "the Newton system");
  solver_ = precision == Precision::Extended ? makeExtended(system_, context)
                                             : make(method_, system_, context);
  bytes_ = context.memory.spent() - before;
}

void Analysis::remember(const ConicProblem& problem) {
  pattern_ = {problem.A.start, problem.A.column};
  patternOfH_ = {problem.H.start, problem.H.column};
  linear_ = problem.layout.linear;
  cones_ = problem.layout.cones;
  mayVanish_ = problem.mayVanish;
}

bool Analysis::fits(const ConicProblem& problem) const {
  const ConeLayout& layout = problem.layout;
  return problem.columns() == system_.columns && layout.linear.begin == linear_.begin &&
         layout.linear.end == linear_.end && layout.cones == cones_ &&
         problem.mayVanish == mayVanish_ && problem.A.start == pattern_.start &&
         problem.A.column == pattern_.index && problem.H.start == patternOfH_.start &&
         problem.H.column == patternOfH_.index;
}

}  // namespace coneprog
