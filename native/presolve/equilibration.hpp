#pragma once

#include <vector>

#include "cones/conic_problem.hpp"

namespace coneprog {

/// A smaller constant, in the caller's units, is taken for the noise of some computation.
inline constexpr double kNoiseConstant = 1e-11;

/// What one unit of the scaled problem is worth in the unscaled one. All are powers of two, so
/// scaling and its undoing are exact.
struct Units {
  Reals x;
  Reals z;  ///< One unit of s is objective / z.
  double objective = 1;
};

/// Row and column factors, as logarithms, that bring the entries of A and H to about 1.
struct MatrixScaling {
  Array<float> rows;
  Array<float> columns;
  std::vector<bool> reached;  ///< Whether a column has an entry that took part.
};

/// This depends on the matrices alone.
MatrixScaling findMatrixScaling(const ConicProblem& problem);

/// Scales a problem so that b and c have entries of about 1 too, and sets `units`.
void equilibrate(ConicProblem& problem, const MatrixScaling& scaling, Units& units);

}  // namespace coneprog
