#include "ipm/warm_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cones/geometry.hpp"

namespace coneprog {
namespace {

// μ is this many times the residuals' mean square, which lets a pair with s = z = 0 absorb them,
// plus this share of the mean amount by which they could move the objective.
constexpr double kRoomForResiduals = 20;
constexpr double kRoomForGap = 0.05;
// And at least this share of the usual start's, so that an exact optimum is still inside the cones.
constexpr double kLeastMu = 1e-12;
// Above this share, a start has little to gain, and may be lopsided in ways that the usual one is
// not.
constexpr double kMostMu = 0.1;
// β² is the typical s over the typical z. Either may be zero throughout, so each counts as at least
// this share of the usual start's.
constexpr double kLeastShare = 1e-3;
// Where multipliers are estimated, a slack of about this counts as zero, as it is below the
// default tolerance.
constexpr double kActiveSlack = 1e-7;
// A projection's metric is that of this share of the start's μ, so it keeps the active constraints.
constexpr double kMetricShare = 1e-4;
// A projection is kept only if it cuts μ to this share. One that gains less has met a change of the
// active set, and heaps the residuals on a few cones, which then block the steps.
constexpr double kMostMuKept = 0.01;
constexpr int kMostProjections = 3;
// A μ below this share of the usual start's is that of an optimum, which needs no projection.
constexpr double kSolvedMu = 1e-9;

/// The mean size of the cones' heads, of which none counts for more than `most`.
double meanHead(const ConeLayout& layout, const Reals& v, double most) {
  double sum = 0;
  forEachCone(layout, [&](const Cone& cone) { sum += std::min(std::abs(v[cone.first]), most); });
  return sum / layout.degree();
}

/// Moves s and z into the cones, and returns the μ that leaves room for the residuals there. β is
/// the root of the typical s over the typical z.
double roomNeeded(Workspace& work, double beta, double leastMu, Point& point) {
  centrePairs(work.problem.layout, beta, leastMu, point);
  work.residuals.update(point);
  const ResidualSizes& primal = work.residuals.primalSizes;
  const ResidualSizes& dual = work.residuals.dualSizes;
  const double squares = primal.squares / (beta * beta) + dual.squares * (beta * beta);
  const double weighted = primal.weighted + dual.weighted;
  return leastMu +
         (kRoomForResiduals * squares + kRoomForGap * weighted) / work.problem.layout.degree();
}

/// Projects `point` in the metric of its central neighbour for μ. That keeps the active constraints
/// active, and so may leave the cones.
std::optional<Point> projected(Workspace& work, Recovery& recovery, Point point, double beta,
                               double mu) {
  Point central = point;
  centrePairs(work.problem.layout, beta, mu, central);
  if (!recovery.factor(central)) return std::nullopt;
  work.project(point);
  return point;
}

}  // namespace

bool startWarm(const Start& start, Workspace& work, Recovery& recovery) {
  const PreparedProblem& prepared = work.prepared;
  Point& point = work.point;
  const ConeLayout& layout = prepared.conic().layout;
  if (layout.degree() == 0) return false;
  Point warm(prepared.conic());
  prepared.reduce(start, warm);
  if (!start.lambda) {
    const std::optional<Point> completed =
        projected(work, recovery, warm, std::sqrt(kActiveSlack), kActiveSlack);
    if (!completed) return false;
    warm.z = completed->z;
  }
  const auto typical = [&](Reals Point::*part, double most) {
    return meanHead(layout, warm.*part, most) + kLeastShare * meanHead(layout, point.*part, most);
  };
  const double beta = std::sqrt(typical(&Point::s, kFarSlack) / typical(&Point::z, kInfinity));
  const double usualMu = point.kappa;
  double mu = roomNeeded(work, beta, kLeastMu * usualMu, warm);
  for (int round = 0; round < kMostProjections && mu > kSolvedMu * usualMu; ++round) {
    std::optional<Point> moved =
        projected(work, recovery, warm, beta, kMetricShare * std::min(mu, usualMu));
    const double after = moved ? roomNeeded(work, beta, kLeastMu * usualMu, *moved) : kInfinity;
    if (!(after < kMostMuKept * mu)) break;
    warm = std::move(*moved);
    mu = after;
  }
  if (!(mu < kMostMu * usualMu)) return false;
  centrePairs(layout, beta, mu, warm);
  warm.kappa = mu;
  point = std::move(warm);
  return true;
}

}  // namespace coneprog
