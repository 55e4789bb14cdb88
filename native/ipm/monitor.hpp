#pragma once

#include <optional>

#include "ipm/progress.hpp"
#include "ipm/projection.hpp"
#include "ipm/stall.hpp"
#include "ipm/start.hpp"

namespace coneprog {

/// How one run ended. Here Unbounded means only that there is a ray, and for a zero objective
/// Optimal means only a feasible point. Where there is no proof to give, Progress has the best
/// iterate.
struct Ending {
  ExitFlag flag;
  std::optional<Solution> solution = std::nullopt;
  std::optional<Multipliers> conflict = std::nullopt;
  std::optional<Vector> ray = std::nullopt;
  bool diverged = false;  ///< Whether τ had fallen below κ, as on the way to a certificate.
  bool wasWarm = false;   ///< Whether the run set out from the caller's start.
};

/// The caller's side of a run.
struct Task {
  const Problem& problem;
  const Options& options;
  Progress& progress;
};

/// Follows a run: it reports each iterate, and asks Verdicts about those that look promising.
class Monitor {
 public:
  Monitor(const Task& task, const PreparedProblem& prepared, const ProblemSizes& sizes,
          ConeScaling& scaling, KktSystem& kkt, Context& context);

  [[nodiscard]] Distances distances(const Point& point, const Residuals& residuals) const;

  /// `previous` is the iterate of the last call. The KKT system is still factored there.
  std::optional<Ending> judge(const Point& point, const Point& previous, const Residuals& residuals,
                              const Distances& to);

  /// See Projection::missedTinyCost.
  [[nodiscard]] bool missesTinyCost() const { return projection_.missedTinyCost(); }

  /// Ends a run that cannot go on from `point`, which was the last to be judged.
  Ending giveUp(ExitFlag flag, const Point& point);

  /// A point that must follow any change of the problem's coordinates.
  [[nodiscard]] Point& early() { return early_; }

 private:
  struct Candidate {
    Measured measured;
    double xError;  ///< An estimate, or 0 unless further iterations are cheap.
  };

  [[nodiscard]] double distanceToOptimum(const Point& point, const Residuals& residuals) const;
  [[nodiscard]] Measured measureAt(const Point& point) const;
  Candidate measurePolished(const Point& iterate);
  std::optional<Candidate> prove(const Point& point, const Residuals& residuals);
  void report(const Point& point, const Point& previous, const Residuals& residuals);

  const Task& task_;
  const PreparedProblem& prepared_;
  const ProblemSizes& sizes_;
  LinearSolver method_;
  Verdicts verdicts_;
  Projection projection_;

  std::optional<double>
      unmeasured_;                  ///< The last iterate's estimated rank, if it was not measured.
  std::optional<Measured> answer_;  ///< A proven optimum, whose unscaled violation may yet fall.
  int extraIterations_ = 0;         ///< Spent on a more accurate x.
  Point early_;  ///< The first iterate that was near an optimum, if there has been one.
  bool hasSoughtExactness_ = false;
};

}  // namespace coneprog
