#pragma once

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

/// Row and column factors that bring the entries of A and H to about 1.
struct MatrixScaling {
  Reals rows;
  Reals columns;
  Array<char> reached;  ///< Whether a column has an entry that took part.
  /// A bound's row follows its column. Its entry is kept here, and so is the diagonal of H.
  struct Bound {
    Index row;
    Index column;
    double value;
  };
  Array<Bound> bounds;
  Reals curvature;
};

/// This depends on the matrices alone.
MatrixScaling findMatrixScaling(const ConicProblem& problem);

/// What A and H are multiplied by in the end, which depends on b and c too.
struct MatrixFactors {
  Reals rows;
  Reals columns;
  double ofH = 1;

  bool operator==(const MatrixFactors& other) const {
    return rows == other.rows && columns == other.columns && ofH == other.ofH;
  }
};

/// Scales b and c to entries of about 1, and finds the factors and the units that go with that.
void scaleVectors(ConicProblem& problem, const MatrixScaling& scaling, MatrixFactors& factors,
                  Units& units);
void scaleMatrices(ConicProblem& problem, const MatrixFactors& factors);

}  // namespace coneprog
