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
constexpr double kLeastGain = 0.01;
constexpr int kMostProjections = 3;
// A μ below this share of the usual start's is that of an optimum, which needs no projection.
constexpr double kSolvedMu = 1e-9;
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
  Reals& s = point.s;
  Reals& z = point.z;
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
double meanHead(const ConeLayout& layout, const Reals& v, double most) {
  double sum = 0;
  forEachCone(layout, [&](const Cone& cone) { sum += std::min(std::abs(v[cone.first]), most); });
  return sum / layout.degree();
}

/// Fits a start to the problem. β is the root of the typical s over the typical z.
class StartProjector {
 public:
  StartProjector(const PreparedProblem& prepared, ConeScaling& scaling, KktSystem& kkt,
                 Recovery& recovery, Residuals& residuals)
      : prepared_(prepared),
        layout_(prepared.conic().layout),
        scaling_(scaling),
        kkt_(kkt),
        recovery_(recovery),
        residuals_(residuals) {}

  /// Moves s and z into the cones, and returns the μ that leaves room for the residuals there.
  double roomNeeded(double beta, double leastMu, Point& point) {
    centre(layout_, beta, leastMu, point);
    residuals_.update(point, prepared_.units());
    const ResidualSizes& primal = residuals_.primalSizes;
    const ResidualSizes& dual = residuals_.dualSizes;
    const double squares = primal.squares / (beta * beta) + dual.squares * (beta * beta);
    const double weighted = primal.weighted + dual.weighted;
    return leastMu + (kRoomForResiduals * squares + kRoomForGap * weighted) / layout_.degree();
  }

  double dualResidual(const Point& point) {
    residuals_.update(point, prepared_.units());
    return residuals_.dualSizes.squares;
  }

  /// The least change of `point` that solves both equations, in the metric of its central neighbour
  /// for μ. That keeps the active constraints active, and so may leave the cones.
  std::optional<Point> projected(const Point& point, double beta, double mu) {
    Point result = point;
    centre(layout_, beta, mu, result);
    if (!scaling_.update(result.s, result.z) || !recovery_.factor(result)) return std::nullopt;
    residuals_.updateVectors(point);
    Reals v(point.x.size() + point.z.size());
    kkt_.scale(residuals_.dual.data(), residuals_.primal.data(), v);
    kkt_.solve(v);
    kkt_.unscale(v, Reals(point.z.size()), result);
    for (Reals Point::*part : {&Point::x, &Point::s, &Point::z}) {
      for (Index i = 0; i < sizeOf(point.*part); ++i)
        (result.*part)[i] = (point.*part)[i] - (result.*part)[i];
    }
    return result;
  }

 private:
  const PreparedProblem& prepared_;
  const ConeLayout& layout_;
  ConeScaling& scaling_;
  KktSystem& kkt_;
  Recovery& recovery_;
  Residuals& residuals_;
};

}  // namespace

WarmStart::WarmStart(const Start* start, const PreparedProblem& prepared, ConeScaling& scaling,
                     KktSystem& kkt, Recovery& recovery, Residuals& residuals, Point& point) {
  const ConeLayout& layout = prepared.conic().layout;
  if (start == nullptr || layout.degree() == 0) return;
  StartProjector projector(prepared, scaling, kkt, recovery, residuals);
  Point warm(prepared.conic());
  prepared.reduce(*start, warm);
  if (!start->lambda) {
    const std::optional<Point> completed =
        projector.projected(warm, std::sqrt(kActiveSlack), kActiveSlack);
    if (!completed) return;
    warm.z = completed->z;
  }
  const auto typical = [&](Reals Point::*part, double most) {
    return meanHead(layout, warm.*part, most) + kLeastShare * meanHead(layout, point.*part, most);
  };
  const double beta = std::sqrt(typical(&Point::s, kFarSlack) / typical(&Point::z, kInfinity));
  const double usualMu = point.kappa;
  double mu = projector.roomNeeded(beta, kLeastMu * usualMu, warm);
  for (int round = 0; round < kMostProjections && mu > kSolvedMu * usualMu; ++round) {
    std::optional<Point> moved =
        projector.projected(warm, beta, kMetricShare * std::min(mu, usualMu));
    const double after = moved ? projector.roomNeeded(beta, kLeastMu * usualMu, *moved) : kInfinity;
    if (!(after < kLeastGain * mu)) break;
    warm = std::move(*moved);
    mu = after;
  }
  if (!(mu < kMostMu * usualMu)) return;
  centre(layout, beta, mu, warm);
  // Estimated multipliers can be far too large, which β would hide.
  if (!start->lambda && projector.dualResidual(warm) > projector.dualResidual(point)) return;
  warm.kappa = mu;
  point = std::move(warm);
  used_ = true;
}

bool WarmStart::fails(double length) {
  left_ *= 1 - length;
  return used_ && ++steps_ == kTrialSteps && left_ > kMostLeft;
}

}  // namespace coneprog
