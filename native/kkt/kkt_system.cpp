#include "kkt/kkt_system.hpp"

namespace coneprog {

KktSystem::KktSystem(const ConicProblem& problem, const ConeScaling& scaling, Analysis& analysis,
                     Context& context)
    : problem_(problem), scaling_(scaling), analysis_(analysis), context_(context) {}

bool KktSystem::factor(const Shifts& shifts) {
  const PhaseTimer timer(context_.timings.factor);
  shifts_ = shifts;
  analysis_.system().update(problem_, scaling_, shifts_, context_.team);
  return analysis_.solver().factor(analysis_.system(), context_);
}

void KktSystem::solve(Reals& v) {
  context_.deadline.check();
  const PhaseTimer timer(context_.timings.solve);
  ReducedSystem& system = analysis_.system();
  system.fold(problem_, scaling_, v.data(), context_.team);
  analysis_.solver().solve(system, v.data(), context_.team);
  system.unfold(problem_, scaling_, v.data(), context_.team);
}

}  // namespace coneprog
