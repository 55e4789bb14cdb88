#include "ipm/enlargement.hpp"

#include <algorithm>

#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

// An enlargement is due after a step this short, once τ has fallen to this share.
constexpr double kShortStep = 0.5;
constexpr double kFallenTau = 0.5;
// Once μ has fallen to this share, short steps come from rounding and not from the start.
constexpr double kLateMu = 1e-6;
// If it was not needed, this factor costs about three iterations.
constexpr double kFactor = 1e3;
// Iterations that show its effect before the next, and the most in a run: 1e12 in all.
constexpr int kPause = 2;
constexpr int kMostEnlargements = 4;

}  // namespace

bool Enlargement::update(Point& point, double mu, double length) {
  largestTau_ = std::max(largestTau_, point.tau);
  largestMu_ = std::max(largestMu_, mu);
  if (pause_-- > 0 || count_ == kMostEnlargements || length >= kShortStep ||
      point.tau >= kFallenTau * largestTau_ || mu <= kLateMu * largestMu_)
    return false;
  const bool primal = dot(team_, z_, point.s) > dot(team_, s_, point.z);
  for (Reals* v : {primal ? &point.s : &point.z, primal ? &s_ : &z_}) {
    for (double& entry : *v) entry *= kFactor;
  }
  point.kappa *= kFactor;
  largestTau_ = point.tau;
  pause_ = kPause;
  ++count_;
  return true;
}

}  // namespace coneprog
