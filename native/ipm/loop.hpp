#pragma once

#include "ipm/monitor.hpp"

namespace coneprog {

/// One run of the homogeneous self-dual interior-point method. If it sets out from `start`, which
/// may be null, and gets nowhere, a run from the usual start follows.
Ending runLoop(const Task& task, const Start* start, Workspace& work, const Deadline& deadline);

/// Whether a run ended for numerical reasons, so that another may do better.
inline bool isTrouble(ExitFlag flag) {
  return flag == ExitFlag::StepTooSmall || flag == ExitFlag::Unstable;
}

}  // namespace coneprog
