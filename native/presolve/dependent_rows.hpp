#pragma once

#include "presolve/working_problem.hpp"

namespace coneprog {

/// The most by which a number is rounded in its ninth digit, and in its seventh.
inline constexpr double kNinthDigit = 5e-9;
inline constexpr double kSeventhDigit = 5e-7;

/// Removes the equalities and inequalities that follow from other equalities, up to this share of
/// the terms, and returns their number. Their multipliers are zero.
Index dropDependentRows(WorkingProblem& work, double rounding);

}  // namespace coneprog
