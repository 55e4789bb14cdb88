#include "presolve/last_bits.hpp"

#include <cmath>

#include "linalg/sparse.hpp"
#include "presolve/constraint_sums.hpp"

namespace coneprog {
namespace {

// The k-th try moves a variable by k² ε, to alternate sides. All of them stay within 1e-13.
constexpr int kMostTries = 20;

/// The column of a row's largest term. The row must have one.
Index largestIn(const Matrix& matrix, Index row, const Vector& x) {
  const auto term = [&](Index k) { return std::abs(matrix.value[k] * x[matrix.column[k]]); };
  Index largest = matrix.start[row];
  for (Index k = largest; k < matrix.start[row + 1]; ++k) {
    if (term(k) > term(largest)) largest = k;
  }
  return matrix.column[largest];
}

}  // namespace

bool mendLastBits(const Cones& cones, Vector& x) {
  bool hasChanged = false;
  Span rows{0, 0};
  for (const Index size : cones.sizes) {
    rows = {rows.end, rows.end + size};
    const double violation = coneViolation(cones, rows, x).value;
    if (!(violation > 0) || rowLength(cones.matrix, rows.begin) == 0) continue;
    const double head = evaluate(cones.matrix, rows.begin, x, cones.constants[rows.begin]).value;
    if (violation > 2 * kEpsilon * head) continue;
    double& variable = x[largestIn(cones.matrix, rows.begin, x)];
    const double given = variable;
    for (int k = 1; k <= kMostTries; ++k) {
      variable = given * (1 + (k % 2 == 0 ? k : -k) * k * kEpsilon);
      if (coneViolation(cones, rows, x).value <= 0) break;
      variable = given;
    }
    hasChanged = hasChanged || variable != given;
  }
  return hasChanged;
}

}  // namespace coneprog
