#pragma once

#include "presolve/equilibration.hpp"
#include "presolve/standard_form.hpp"

namespace coneprog {

/// Takes the variables with lb = ub out of a ConicProblem, and leaves its pattern as it is. Their
/// terms move to b and c, and their columns are scaled by zero. An inequality that is then empty
/// and has no slack, as both their bounds are, would leave no interior. It becomes 0 ≤ 1.
class FixedColumns {
 public:
  /// The matrices' values are as presolve left them, and must outlive this object.
  FixedColumns(const ConicProblem& conic, const Reals& valuesOfA, const Reals& valuesOfH)
      : conic_(conic), valuesOfA_(valuesOfA), valuesOfH_(valuesOfH) {}

  /// Finds them among `boxes`, and moves their terms into the unscaled vectors of `conic`.
  void substitute(const Problem& problem, const Array<Box>& boxes, ConicProblem& conic);
  /// Must follow scaleVectors.
  void mask(ConicProblem& conic, MatrixFactors& factors, Units& units) const;

  /// Each fills in an unscaled vector. `constants` is 1 for a solution and 0 for a certificate. The
  /// multipliers of a solution need its x.
  void restoreX(double constants, Reals& x) const;
  void restoreZ(double constants, const Reals& x, Reals& z) const;

 private:
  struct Fixed {
    Box box;
    double value;
    double cost;
  };

  void moveTermsOfA(ConicProblem& conic);
  void moveTermsOfH(ConicProblem& conic) const;

  const ConicProblem& conic_;
  const Reals& valuesOfA_;
  const Reals& valuesOfH_;
  Array<Fixed> fixed_;
  Indices placeOf_;  ///< In fixed_, or kNone, for each column.
  Indices emptiedRows_;
  mutable Reals slopes_;
};

}  // namespace coneprog
