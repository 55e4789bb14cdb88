#pragma once

#include <optional>

#include "ipm/progress.hpp"
#include "ipm/residuals.hpp"
#include "presolve/prepared_problem.hpp"

namespace coneprog {

/// What one run of the loop is for.
enum class Goal { Optimum, FeasiblePoint };

/// How one run ended. Here Unbounded means only that there is a ray, and Optimal that the goal was
/// met. Where there is no proof to give, Progress has the best iterate.
struct Ending {
  ExitFlag flag;
  std::optional<Solution> solution = std::nullopt;
  std::optional<Multipliers> conflict = std::nullopt;
  std::optional<Vector> ray = std::nullopt;
  bool illPosed = false;  ///< The trouble lies in the problem, so another run would meet it too.
};

/// The caller's side of a run.
struct Task {
  const Problem& problem;
  Objective objective;
  const Options& options;
  Progress& progress;
};

/// Decides when a run is over. A verdict must hold both on the scaled problem, which makes it
/// independent of units, and on the caller's data.
class Monitor {
 public:
  Monitor(const Task& task, const PreparedProblem& prepared, Goal goal, LinearSolver method);

  /// `previous` is the iterate of the last call.
  std::optional<Ending> judge(const Point& point, const Point& previous,
                              const Residuals& residuals);

  /// Ends a run that cannot go on from `point`, which was the last to be judged.
  Ending giveUp(ExitFlag flag, const Point& point);

 private:
  /// Errors on the scaled problem. Each is at most 1 once its test is passed.
  struct Errors {
    double optimum;
    double conflict;
    double ray;
    double estimate;  ///< Of Progress::worstRatio.
  };

  [[nodiscard]] Errors errorsOf(const Point& point, const Residuals& residuals) const;
  [[nodiscard]] Measured measureAt(const Point& point) const;
  [[nodiscard]] bool passes(const Measured& measured) const;
  std::optional<Measured> report(const Point& point, const Point& previous, const Errors& errors);
  std::optional<Ending> judgeOptimum(const Point& point, const Residuals& residuals,
                                     const Errors& errors, Measured measured);
  std::optional<Ending> judgeCertificates(const Point& point, const Residuals& residuals,
                                          const Errors& errors);
  std::optional<Ending> judgeProspects(const Point& point, const Residuals& residuals,
                                       const Errors& errors);
  bool stalled(const Point& point, const Errors& errors, const Residuals& residuals);
  Ending fallBack();

  const Task& task_;
  const PreparedProblem& prepared_;
  Goal goal_;
  LinearSolver method_;

  std::optional<double> unmeasured_;  ///< The last iterate's estimate, if it was not measured.
  std::optional<Measured> proven_;    ///< The best iterate that would do as the answer.
  double provenError_ = kInfinity;
  double provenKappa_ = 0;  ///< Its κ / τ.
  int sinceProven_ = 0;
  std::optional<Ending> certified_;  ///< The last certificate that would do.
  Errors least_{kInfinity, kInfinity, kInfinity, kInfinity};
  double leastMerit_ = kInfinity;
  int idle_ = 0;
};

}  // namespace coneprog
