#pragma once

#include "ipm/start.hpp"

namespace coneprog {

/// Finds an exactly central point near `start`, with a μ that suits how far that is from solving
/// this problem. If that μ is well below that of the usual start, whose sizes `work` must hold, it
/// becomes the iterate, and the result is true.
bool startWarm(const Start& start, Workspace& work, Recovery& recovery);

}  // namespace coneprog
