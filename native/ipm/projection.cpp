#include "ipm/projection.hpp"

#include <algorithm>

#include "linalg/vectors.hpp"

namespace coneprog {

Projection::Projection(const ConicProblem& problem, KktSystem& kkt, Team& team)
    : residuals(problem, kkt.precision(), team),
      kkt_(kkt),
      team_(team),
      change_(problem),
      v_(change_.x.size() + change_.z.size()),
      zeros_(change_.z.size()) {
  change_.tau = 0;
}

void Projection::project(Point& point) {
  residuals.updateVectors(point);
  project(point, residuals);
}

void Projection::project(Point& point, const Residuals& of) {
  kkt_.scale(of.dual.data(), of.primal.data(), v_);
  kkt_.solve(v_);
  subtractSolution(point);
}

void Projection::refine(Point& point, double dualWeight, double primalWeight) {
  const Index n = sizeOf(point.x);
  error_.resize(v_.size());
  forEachIndex(team_, sizeOf(error_), [&](Index i) {
    error_[i] = i < n ? dualWeight * residuals.dual[i] : primalWeight * residuals.primal[i - n];
  });
  std::fill(v_.begin(), v_.end(), 0.0);
  refinement_.run(v_, error_, team_, [&](const Reals& error, Reals& change, Reals& image) {
    forEachIndex(team_, sizeOf(error),
                 [&](Index i) { image[i] = error[i] / (i < n ? dualWeight : primalWeight); });
    kkt_.scale(image.data(), image.data() + n, change);
    kkt_.solve(change);
    kkt_.unscale(change, zeros_, change_);
    residuals.forEachDual(change_, [&](Index j, double r) { image[j] = dualWeight * r; });
    residuals.forEachPrimal(change_, [&](Index i, double r) { image[n + i] = primalWeight * r; });
  });
  subtractSolution(point);
}

void Projection::subtractSolution(Point& point) {
  kkt_.unscale(v_, zeros_, change_);
  for (Reals Point::*part : {&Point::x, &Point::s, &Point::z})
    addMultiple(team_, point.*part, -1, change_.*part);
}

}  // namespace coneprog
