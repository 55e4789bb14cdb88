#include "ipm/warm_start.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace coneprog {
namespace {

// μ is this many times the residuals' mean square, which lets a pair with s = z = 0 absorb them,
// plus this share of the mean amount by which they could move the objective.
constexpr double kRoomForResiduals = 20;
constexpr double kRoomForGap = 0.05;
// And at least this share of the usual start's, so that an exact optimum is still inside the cones.
constexpr double kLeastMu = 1e-12;
// β² is the typical s over the typical z. Either may be zero throughout, so each counts as at least
// this share of the usual start's.
constexpr double kLeastShare = 1e-3;
// Where multipliers are estimated, a slack of about this counts as zero, as it is below the
// default tolerance.
constexpr double kActiveSlack = 1e-7;
// A start is given up if so many steps leave more than this share of its residuals.
constexpr int kTrialSteps = 4;
constexpr double kMostLeft = 0.3;

/// The p > 0 with p − μ/p = v.
double positivePart(double v, double mu) {
  const double sum = (std::abs(v) + std::sqrt(v * v + 4 * mu)) / 2;
  return v > 0 ? sum : mu / sum;
}

/// Replaces s and z by the pair with s ∘ z = μ e and the same s / β − β z.
void centre(const ConeLayout& layout, double beta, double mu, Point& point) {
  Vector& s = point.s;
  Vector& z = point.z;
  forEachCone(layout, [&](const Cone& cone) {
    const auto v = [&](Index k) { return s[cone.row(k)] / beta - beta * z[cone.row(k)]; };
    double squares = 0;
    for (Index k = 1; k < cone.size; ++k) squares += v(k) * v(k);
    const double tail = std::sqrt(squares);
    const double high = positivePart(v(0) + tail, mu);
    const double low = positivePart(v(0) - tail, mu);
    for (Index k = 1; k < cone.size && tail > 0; ++k) {
      const double direction = v(k) / tail;
      s[cone.row(k)] = beta * (high - low) / 2 * direction;
      z[cone.row(k)] = (mu / high - mu / low) / (2 * beta) * direction;
    }
    s[cone.first] = beta * (high + low) / 2;
    z[cone.first] = (mu / high + mu / low) / (2 * beta);
  });
}

/// The mean size of the cones' heads, of which none counts for more than `most`.
double meanHead(const ConeLayout& layout, const Vector& v, double most) {
  double sum = 0;
  forEachCone(layout, [&](const Cone& cone) { sum += std::min(std::abs(v[cone.first]), most); });
  return sum / layout.degree();
}

/// Gives `warm`, which has z = 0, the multipliers of least squares that its slacks leave room for.
/// Returns false if the KKT system cannot be factored.
bool completeMultipliers(const ConicProblem& problem, ConeScaling& scaling, KktSystem& kkt,
                         Recovery& recovery, Point& warm) {
  Point weights = warm;
  centre(problem.layout, std::sqrt(kActiveSlack), kActiveSlack, weights);
  if (!scaling.update(weights.s, weights.z) || !recovery.factor(weights)) return false;
  const Index n = problem.columns();
  Vector gradient = problem.c;
  for (Index j = 0; j < problem.H.rows(); ++j) gradient[j] += rowTimes(problem.H, j, warm.x.data());
  Vector v(static_cast<std::size_t>(n) + problem.rows());
  solveForMultipliers(gradient, scaling, kkt, v, warm.z);
  return true;
}

}  // namespace

WarmStart::WarmStart(const Start* start, const PreparedProblem& prepared, ConeScaling& scaling,
                     KktSystem& kkt, Recovery& recovery, Residuals& residuals, Point& point) {
  const ConicProblem& problem = prepared.conic();
  const ConeLayout& layout = problem.layout;
  if (start == nullptr || layout.degree() == 0) return;
  Point warm(problem);
  prepared.reduce(*start, warm);
  if (!start->lambda && !completeMultipliers(problem, scaling, kkt, recovery, warm)) return;
  const double usualMu = point.kappa;
  const auto typical = [&](Vector Point::*part, double most) {
    return meanHead(layout, warm.*part, most) + kLeastShare * meanHead(layout, point.*part, most);
  };
  const double beta = std::sqrt(typical(&Point::s, kFarSlack) / typical(&Point::z, kInfinity));

  centre(layout, beta, kLeastMu * usualMu, warm);
  residuals.update(warm, prepared.units());
  const ResidualSizes& primal = residuals.primalSizes;
  const ResidualSizes& dual = residuals.dualSizes;
  const double squares = primal.squares / (beta * beta) + dual.squares * (beta * beta);
  const double mu = kLeastMu * usualMu + (kRoomForResiduals * squares +
                                          kRoomForGap * (primal.weighted + dual.weighted)) /
                                             layout.degree();
  if (!(mu < usualMu)) return;
  centre(layout, beta, mu, warm);
  warm.kappa = mu;
  point = std::move(warm);
  used_ = true;
}

bool WarmStart::fails(double length) {
  left_ *= 1 - length;
  return used_ && ++steps_ == kTrialSteps && left_ > kMostLeft;
}

}  // namespace coneprog
