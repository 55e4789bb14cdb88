#pragma once

#include "ipm/residuals.hpp"
#include "kkt/kkt_system.hpp"
#include "kkt/refinement.hpp"

namespace coneprog {

/// Moves a point onto the primal and dual equations, by the least change that the last
/// factorisation measures. It keeps τ, and may leave the cones.
class Projection {
 public:
  Projection(const ConicProblem& problem, KktSystem& kkt, Team& team);

  /// By one solve, for the point's own residuals, or for the given ones.
  void project(Point& point);
  void project(Point& point, const Residuals& of);

  /// By refinement, until `residuals`, which must be the point's, have a norm of 1 with these
  /// weights.
  void refine(Point& point, double dualWeight, double primalWeight);

  Residuals residuals;

 private:
  void subtractSolution(Point& point);

  KktSystem& kkt_;
  Team& team_;
  Point change_;
  Reals v_;
  Reals zeros_;
  Reals error_;
  Refinement refinement_;
};

}  // namespace coneprog
