#pragma once

#include <optional>
#include <string>

#include "coneprog/coneprog.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// An H that needs no more raise than this gets no warning. A covariance computed as
/// E[xy] − E[x]E[y] is off by ε (mean / deviation)², and this allows for a ratio of some thousand.
inline constexpr double kComputedRounding = 1e-8;

/// Where H curves the wrong way for the sense, by more than rounding explains.
struct WrongCurvature {
  Index variable;
  std::string evidence;
};

/// Both take a valid problem. They throw an Error if H is not symmetric, and Interrupted if the
/// test does not fit in the time that is left.
std::optional<WrongCurvature> findWrongCurvature(const Problem& problem, Context& context);

/// Throws an Error that names an entry or a variable at fault. Returns about the least share by
/// which the diagonal must be raised to make H semidefinite.
double checkConvexity(const Problem& problem, Context& context);

}  // namespace coneprog
