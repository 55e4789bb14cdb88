#pragma once

#include "ipm/stepper.hpp"
#include "presolve/prepared_problem.hpp"

namespace coneprog {

/// The vectors and the factored system that runs on one problem work in. Any number of runs can
/// follow each other here, since each sets out by overwriting `point`.
struct Workspace {
  Workspace(PreparedProblem& preparedProblem, Analysis& analysis, Context& context)
      : prepared(preparedProblem),
        problem(prepared.conic()),
        team(context.team),
        scaling(problem.layout, team),
        kkt(problem, scaling, analysis, context),
        residuals(problem, kkt.precision(), team),
        finishedResiduals(residuals),
        newton(problem, scaling, kkt, residuals, team),
        stepper(problem, scaling, newton, kkt.solvesPerFactor(), residuals, team) {}

  /// Moves any point onto the equations, by one solve with the last factor.
  void project(Point& moved) {
    finishedResiduals.update(moved);
    newton.project(moved, finishedResiduals);
  }

  PreparedProblem& prepared;
  const ConicProblem& problem;
  Team& team;
  ConeScaling scaling;  ///< Where `kkt` is factored: at `previous`, unless Finish chose otherwise.
  KktSystem kkt;
  Residuals residuals;  ///< Of `point`.
  Residuals finishedResiduals;
  NewtonSystem newton;
  Stepper stepper;
  Point point;
  Point previous;  ///< The iterate before, until it becomes the next.
  Point early;     ///< The first iterate with a small gap, whose factor would be well conditioned.
  Point finished;  ///< What Finish makes of `point`.
  Point spare;
};

}  // namespace coneprog
