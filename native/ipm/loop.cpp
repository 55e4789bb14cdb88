#include "ipm/loop.hpp"

#include <utility>

#include "ipm/enlargement.hpp"

namespace coneprog {

Ending runLoop(const Task& task, PreparedProblem& prepared, Analysis& analysis, Context& context) {
  const ConicProblem& problem = prepared.conic();
  Team& team = context.team;
  ConeScaling scaling(problem.layout, team);
  KktSystem kkt(problem, scaling, analysis, context);
  Recovery recovery(kkt, team);
  Point point(problem);
  const std::optional<ProblemSizes> sizes = findStart(problem, scaling, kkt, recovery, point);
  if (!sizes) return {ExitFlag::Unstable};

  Point other = point;  // The previous iterate, until it becomes the next.
  Residuals residuals(problem, kkt.precision(), team);
  Stepper stepper(problem, scaling, kkt, residuals, team);
  Monitor monitor(task, prepared, *sizes, scaling, kkt, context);
  Enlargement enlargement(point, team);
  StallDetector stall;
  try {
    residuals.update(point, prepared.units());
    for (;;) {
      if (auto ending = monitor.judge(point, other, residuals)) return std::move(*ending);
      if (stall.update(monitor.distances(point, residuals))) break;
      prepared.rebalance(point, residuals.primal, monitor.early());
      if (!scaling.update(point.s, point.z)) break;
      const std::optional<double> length = recovery.findStep(point, stepper, other);
      if (!length) return monitor.giveUp(ExitFlag::Unstable, point);
      if (*length == 0) break;
      stepper.advance(point, *length, other);
      std::swap(point, other);
      if (enlargement.update(point, residuals.mu, *length)) stall = {};
      residuals.update(point, prepared.units());
    }
    return monitor.giveUp(ExitFlag::StepTooSmall, point);
  } catch (const Interrupted&) {
    return monitor.giveUp(context.deadline.flag(), point);
  }
}

}  // namespace coneprog
