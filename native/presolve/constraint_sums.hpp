// The caller's constraints at a point. All who ask here get the same rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "coneprog/coneprog.hpp"
#include "support/accumulators.hpp"
#include "support/span.hpp"

namespace coneprog {

inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

/// A sum, with its largest term.
struct Sum {
  double value = 0;
  double largest = 0;

  void add(double term) {
    value += term;
    largest = std::max(largest, std::abs(term));
  }
};

inline Sum evaluate(const Matrix& matrix, Index row, const Vector& x, double constant) {
  Sum sum;
  sum.add(-constant);
  for (Index k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
    sum.add(matrix.value[k] * x[matrix.column[k]]);
  return sum;
}

/// ‖tail‖ − head of the cone with these rows. `constants` is 1, or 0 to leave the constants out.
inline Sum coneViolation(const Cones& cones, Span rows, const Vector& x, double constants = 1) {
  Sum head = evaluate(cones.matrix, rows.begin, x, constants * cones.constants[rows.begin]);
  Norm tail;
  for (Index row = rows.begin + 1; row < rows.end; ++row) {
    const Sum entry = evaluate(cones.matrix, row, x, constants * cones.constants[row]);
    tail.add(entry.value);
    head.largest = std::max(head.largest, entry.largest);
  }
  return {tail.value() - head.value, head.largest};
}

}  // namespace coneprog
