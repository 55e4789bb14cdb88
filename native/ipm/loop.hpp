#pragma once

#include "ipm/monitor.hpp"

namespace coneprog {

/// One run of the homogeneous self-dual interior-point method. If it sets out from `start`, which
/// may be null, and gets nowhere, a run from the usual start follows. Here Unbounded means only
/// that there is a ray, and for a zero objective Optimal means only a feasible point. Where there
/// is no proof to give, Progress has the best iterate. A run that stalls at a feasible point
/// returns it.
Result runLoop(const Task& task, const Start* start, Workspace& work, const Deadline& deadline);

/// Whether a run ended for numerical reasons, so that another may do better.
inline bool isTrouble(ExitFlag flag) {
  return flag == ExitFlag::StepTooSmall || flag == ExitFlag::Unstable;
}

}  // namespace coneprog
