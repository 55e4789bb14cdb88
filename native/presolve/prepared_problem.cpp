#include "presolve/prepared_problem.hpp"

#include <algorithm>
#include <utility>

namespace coneprog {
namespace {

Reals unscaled(Reals v, const Reals& units, double tau) {
  for (Index i = 0; i < sizeOf(v); ++i) v[i] = v[i] / tau * units[i];
  return v;
}

}  // namespace

PreparedProblem::PreparedProblem(const Problem& problem, const Objective& objective, Presolve level,
                                 HugeLimits hugeLimits, Context& context)
    : form_(problem, objective, level, hugeLimits, conic_, context), conflict_(form_.conflict()) {
  if (conflict_) return;
  if (level == Presolve::ByPattern) {
    valuesOfA_ = conic_.A.value;
    valuesOfH_ = conic_.H.value;
  }
  scale();
  conic_.At = transpose(conic_.A, conic_.columns());
}

bool PreparedProblem::update(Context& context) {
  if (!form_.update(conic_)) return false;
  form_.spendMemory(context.memory);
  conic_.A.value = valuesOfA_;
  conic_.H.value = valuesOfH_;
  scale();
  refillTranspose(conic_.A, conic_.At);
  return true;
}

void PreparedProblem::scale() {
  rotated_ = RotatedCones(conic_);
  Reals rotations = rotated_.factors();
  if (!scaling_ || rotations != rotations_) scaling_ = findMatrixScaling(conic_);
  rotations_ = std::move(rotations);
  equilibrate(conic_, *scaling_, units_);
}

double PreparedProblem::bytes() const {
  // A and At have an index and a value for each entry, and presolve keeps about as much again.
  constexpr double kBytesPerEntry = 48;
  // b, c, the units, the maps to the caller's rows and columns, and what an update replays.
  constexpr double kBytesPerLine = 64;
  return kBytesPerEntry * (static_cast<double>(sizeOf(conic_.A.value)) + sizeOf(conic_.H.value)) +
         kBytesPerLine * (static_cast<double>(conic_.rows()) + conic_.columns());
}

void PreparedProblem::reduce(const Start& start, Point& point) const {
  form_.reduceX(start.x, point.x);
  for (Index j = 0; j < conic_.columns(); ++j) point.x[j] /= units_.x[j];
  for (Index i = conic_.layout.linear.begin; i < conic_.rows(); ++i)
    point.s[i] = conic_.b[i] - rowTimes(conic_.A, i, point.x.data());
  if (!start.lambda) return std::fill(point.z.begin(), point.z.end(), 0.0);
  form_.reduceMultipliers(*start.lambda, point.z);
  for (Index i = 0; i < conic_.rows(); ++i) point.z[i] /= units_.z[i];
  rotated_.apply(point.z);
}

CallerPoint PreparedProblem::solutionAt(const Point& point) const {
  Vector x = form_.recoverX(unscaled(point.x, units_.x, point.tau), 1);
  Multipliers lambda = form_.recoverMultipliers(unscaledZ(point.z, point.tau), x);
  return {std::move(x), std::move(lambda)};
}

Vector PreparedProblem::rayFrom(Reals x) const {
  return form_.recoverX(unscaled(std::move(x), units_.x, 1), 0);
}

Multipliers PreparedProblem::conflictFrom(Reals z) const {
  return form_.recoverMultipliers(unscaledZ(std::move(z), 1), {});
}

Reals PreparedProblem::unscaledZ(Reals z, double tau) const {
  rotated_.undo(z);
  return unscaled(std::move(z), units_.z, tau);
}

}  // namespace coneprog
