#pragma once

#include "ipm/projection.hpp"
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
        stepper(problem, scaling, kkt, residuals, team),
        projection(problem, kkt, team),
        point(problem) {}

  PreparedProblem& prepared;
  const ConicProblem& problem;
  Team& team;
  ConeScaling
      scaling;  ///< Where `kkt` is factored: at `previous`, unless Finish chose another point.
  KktSystem kkt;
  Residuals residuals;  ///< Of `point`.
  Stepper stepper;
  Projection projection;
  Point point;
  Point previous;  ///< The iterate before, until it becomes the next.
  Point early;     ///< The first iterate with a small gap, whose factor would be well conditioned.
  Point finished;  ///< What Finish makes of `point`.
  Point spare;
};

}  // namespace coneprog
