#include "kkt/kkt_system.hpp"

namespace coneprog {

KktSystem::KktSystem(const ConicProblem& problem, const ConeScaling& scaling, Context& context)
    : problem_(problem), scaling_(scaling), context_(context) {}

void KktSystem::load() { analysis_->system().load(problem_, context_.team); }

bool KktSystem::factor(const Shifts& shifts) {
  const PhaseTimer timer = context_.time(&Timings::factor);
  shifts_ = shifts;
  analysis_->system().update(problem_, scaling_, shifts_, context_.team);
  return analysis_->solver().factor(analysis_->system(), context_);
}

void KktSystem::solve(Vectors sides) {
  context_.deadline.check();
  const PhaseTimer timer = context_.time(&Timings::solve);
  ReducedSystem& system = analysis_->system();
  for (double* v : sides) system.fold(problem_, scaling_, v, context_.team);
  if (sides.size() == 1) {
    analysis_->solver().solve(system, sides[0], context_.team);
  } else {
    analysis_->solver().solveBoth(system, sides[0], sides[1], context_.team);
  }
  for (double* v : sides) system.unfold(problem_, scaling_, v, context_.team);
}

}  // namespace coneprog
