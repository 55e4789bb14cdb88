#include "ipm/start.hpp"

#include <algorithm>
#include <cmath>

#include "support/accumulators.hpp"

namespace coneprog {
namespace {

// Every cone is entered by its typical violation, plus this share of the typical entry.
constexpr double kSizeShare = 0.3;
// And by at least this, since the least-squares solution may be zero.
constexpr double kLeastDepth = 1e-3;
// And by at least this share of its own head, so that rounding does not swallow the rest.
constexpr double kLeastRelativeDepth = 1e-6;
// The equalities' multipliers show how large the others may have to become, and a start that is too
// large costs far less than one that is too small. So z starts at this share of the largest.
constexpr double kLargestShare = 0.3;

/// Moves each cone's part of v to the cone, and then one common depth further in, which
/// is returned.
double moveInside(const ConicProblem& problem, Reals& v, double leastDepth) {
  const ConeLayout& layout = problem.layout;
  double violations = 0;
  double entries = 0;
  forEachCone(layout, [&](const Cone& cone) {
    const double depth = depthIn(cone, v);
    const double tail = v[cone.first] - depth;
    if (problem.b[cone.first] <= kFarSlack) entries += v[cone.first] * v[cone.first] + tail * tail;
    if (depth >= 0) return;
    violations += depth * depth / cone.size;
    v[cone.first] = tail;
  });
  const double depth =
      std::max({leastDepth, kLeastDepth,
                std::sqrt(violations / layout.degree()) +
                    kSizeShare * std::sqrt(entries / (layout.rows - layout.linear.begin))});
  forEachCone(layout, [&](const Cone& cone) {
    v[cone.first] += std::max(depth, kLeastRelativeDepth * v[cone.first]);
  });
  return depth;
}

/// The root mean square of H x, which the multipliers must balance as they do c.
double typicalSlope(const ConicProblem& problem, const Reals& x) {
  if (!problem.isQuadratic()) return 0;
  Norm norm;
  for (Index j = 0; j < problem.columns(); ++j) norm.add(rowTimes(problem.H, j, x.data()));
  return norm.value() / std::sqrt(problem.columns());
}

}  // namespace

std::optional<ProblemSizes> findStart(Workspace& work, Recovery& recovery) {
  const ConicProblem& problem = work.problem;
  Point& point = work.point = Point(problem);
  const ConeLayout& layout = problem.layout;
  forEachCone(layout, [&](const Cone& cone) {
    const double weight = cone.size == 1 ? std::max(1.0, problem.b[cone.first] / kFarSlack) : 1;
    point.s[cone.first] = weight;
    point.z[cone.first] = 1 / weight;
  });
  if (!recovery.factor(point)) return std::nullopt;

  point = work.newton.leastChange(Reals(problem.columns()), problem.b);
  point.tau = 1;
  const Point& ascent = work.newton.leastChange(problem.c, Reals(problem.rows()));
  for (Index i = 0; i < problem.rows(); ++i) point.z[i] = -ascent.z[i];

  // H draws the first solution toward the origin, and only the sum of both is free of that.
  Reals centre = point.x;
  for (Index j = 0; j < problem.H.rows(); ++j) centre[j] -= ascent.x[j];
  double objective = problem.offset + dot(work.team, problem.c, centre);
  for (Index j = 0; j < problem.H.rows(); ++j)
    objective += centre[j] * rowTimes(problem.H, j, centre.data()) / 2;
  if (layout.degree() == 0) return ProblemSizes{1, 1, centre, objective};
  const double length = std::min(1.0, moveInside(problem, point.s, 0));
  double largest = 0;
  for (const double z : point.z) largest = std::max(largest, std::abs(z));
  moveInside(problem, point.z, std::max(kLargestShare * largest, typicalSlope(problem, point.x)));
  const double gap = dot(point.s.data(), point.z.data(), layout.rows);
  point.kappa = gap / layout.degree();
  if (!std::isfinite(gap)) return std::nullopt;
  return ProblemSizes{length, gap, centre, objective};
}

}  // namespace coneprog
