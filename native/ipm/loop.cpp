#include "ipm/loop.hpp"

#include <utility>

#include "ipm/warm_start.hpp"

namespace coneprog {
namespace {

// τ starts at 1, and about its inverse bounds any solution. No precision resolves one this large.
constexpr double kVanishedTau = 1e-22;

Ending iterate(Workspace& work, Recovery& recovery, Monitor& monitor) {
  Point& point = work.point;
  StallDetector stall;
  work.previous = point;
  work.early = {};
  for (bool isStuck = false;;) {
    work.residuals.update(point);
    const Distances distances = monitor.distances();
    const bool hasStalled = isStuck || point.tau < kVanishedTau || stall.update(distances);
    if (std::optional<Ending> ending = monitor.judge(distances, hasStalled))
      return std::move(*ending);
    work.prepared.rebalance(point, work.residuals.primal, work.early);
    const std::optional<double> length = recovery.findStep(point, work.stepper, work.previous);
    if (!length) return monitor.end(ExitFlag::Unstable);
    isStuck = *length == 0;
    if (isStuck) {
      work.previous = point;
      continue;
    }
    work.stepper.advance(point, *length, work.previous);
    std::swap(point, work.previous);
  }
}

}  // namespace

Ending runLoop(const Task& task, const Start* start, Workspace& work, const Deadline& deadline) {
  Recovery recovery(work.scaling, work.kkt, work.team);
  work.point = Point(work.problem);
  const std::optional<ProblemSizes> sizes = findStart(work.problem, work.kkt, recovery, work.point);
  if (!sizes) return {ExitFlag::Unstable};
  const bool isWarm = start != nullptr && startWarm(*start, work, recovery);
  Monitor monitor(task, work, *sizes);
  try {
    Ending ending = iterate(work, recovery, monitor);
    if (!isTrouble(ending.flag) || !isWarm) return ending;
  } catch (const Interrupted&) {
    return monitor.end(deadline.flag());
  }
  return runLoop(task, nullptr, work, deadline);
}

}  // namespace coneprog
