#pragma once

#include "coneprog/coneprog.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// Throws an Error that names an entry or a variable, unless H is symmetric and semidefinite, with
/// the sign that the sense needs, up to rounding. The problem is otherwise valid.
/// Throws Interrupted if the test does not fit in the time that is left.
void checkConvexity(const Problem& problem, Context& context);

}  // namespace coneprog
