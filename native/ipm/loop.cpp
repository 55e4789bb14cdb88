#include "ipm/loop.hpp"

#include <utility>

#include "ipm/enlargement.hpp"
#include "ipm/warm_start.hpp"

namespace coneprog {
namespace {

// τ starts at 1, and about its inverse bounds any solution. No precision resolves one this large.
constexpr double kVanishedTau = 1e-22;

}  // namespace

Ending runLoop(const Task& task, const Start* start, PreparedProblem& prepared, Analysis& analysis,
               Context& context) {
  const ConicProblem& problem = prepared.conic();
  Team& team = context.team;
  ConeScaling scaling(problem.layout, team);
  KktSystem kkt(problem, scaling, analysis, context);
  Recovery recovery(kkt, team);
  Residuals residuals(problem, kkt.precision(), team);
  Point point(problem);
  const std::optional<ProblemSizes> sizes = findStart(problem, scaling, kkt, recovery, point);
  if (!sizes) return {ExitFlag::Unstable};
  WarmStart warm(start, prepared, scaling, kkt, recovery, residuals, point);

  Point other = point;  // The previous iterate, until it becomes the next.
  Stepper stepper(problem, scaling, kkt, residuals, team);
  Monitor monitor(task, prepared, *sizes, scaling, kkt, context);
  Enlargement enlargement(point, team);
  StallDetector stall;
  const auto giveUp = [&](ExitFlag flag) {
    Ending ending = monitor.giveUp(flag, point);
    ending.wasWarm = warm.isUsed();
    return ending;
  };
  try {
    residuals.update(point, prepared.units());
    for (;;) {
      const Distances distances = monitor.distances(point, residuals);
      if (auto ending = monitor.judge(point, other, residuals, distances))
        return std::move(*ending);
      if (point.tau < kVanishedTau || stall.update(distances)) break;
      if (monitor.missesTinyCost()) recovery.exposeTinyCosts();
      prepared.rebalance(point, residuals.primal, monitor.early());
      if (!scaling.update(point.s, point.z)) break;
      const std::optional<double> length = recovery.findStep(point, stepper, other);
      if (!length) return giveUp(ExitFlag::Unstable);
      if (*length == 0 || warm.fails(*length)) break;
      stepper.advance(point, *length, other);
      std::swap(point, other);
      if (enlargement.update(point, residuals.mu, *length)) stall = {};
      residuals.update(point, prepared.units());
    }
    return giveUp(ExitFlag::StepTooSmall);
  } catch (const Interrupted&) {
    return giveUp(context.deadline.flag());
  }
}

}  // namespace coneprog
