#pragma once

#include <optional>
#include <string>

#include "coneprog/coneprog.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// Where H curves the wrong way for the sense, by more than rounding explains.
struct WrongCurvature {
  Index variable;
  std::string evidence;
};

/// Both take a valid problem. They throw an Error if H is not symmetric, and Interrupted if the
/// test does not fit in the time that is left.
std::optional<WrongCurvature> findWrongCurvature(const Problem& problem, Context& context);

/// Throws an Error that names an entry or a variable at fault. Returns Result::hasRoundedH.
bool checkConvexity(const Problem& problem, Context& context);

}  // namespace coneprog
