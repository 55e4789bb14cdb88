#include "presolve/last_bits.hpp"

#include <cmath>
#include <limits>

#include "linalg/sparse.hpp"
#include "support/accumulators.hpp"

namespace coneprog {
namespace {

constexpr double kEpsilon = std::numeric_limits<double>::epsilon();
// The k-th try moves a variable by k² ε, to alternate sides. All of them stay within 1e-13.
constexpr int kMostTries = 20;

/// In the order of ipm/measures, so as to round alike.
double entryAt(const Cones& cones, Index row, const Vector& x) {
  const Matrix& matrix = cones.matrix;
  double sum = -cones.constants[row];
  for (Index k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
    sum += matrix.value[k] * x[matrix.column[k]];
  return sum;
}

double violationOf(const Cones& cones, Span rows, const Vector& x) {
  Norm tail;
  for (Index row = rows.begin + 1; row < rows.end; ++row) tail.add(entryAt(cones, row, x));
  return tail.value() - entryAt(cones, rows.begin, x);
}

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
    const double violation = violationOf(cones, rows, x);
    if (!(violation > 0) || violation > 2 * kEpsilon * entryAt(cones, rows.begin, x) ||
        rowLength(cones.matrix, rows.begin) == 0)
      continue;
    double& variable = x[largestIn(cones.matrix, rows.begin, x)];
    const double given = variable;
    for (int k = 1; k <= kMostTries; ++k) {
      variable = given * (1 + (k % 2 == 0 ? k : -k) * k * kEpsilon);
      if (violationOf(cones, rows, x) <= 0) break;
      variable = given;
    }
    hasChanged = hasChanged || variable != given;
  }
  return hasChanged;
}

}  // namespace coneprog
