#pragma once

#include "ipm/monitor.hpp"
#include "kkt/analysis.hpp"

namespace coneprog {

/// One run of the homogeneous self-dual interior-point method.
Ending runLoop(const Task& task, const Start* start, PreparedProblem& prepared, Analysis& analysis,
               Context& context);

}  // namespace coneprog
