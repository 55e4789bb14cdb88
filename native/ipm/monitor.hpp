#pragma once

#include <optional>

#include "ipm/finish.hpp"
#include "ipm/progress.hpp"
#include "ipm/stall.hpp"

namespace coneprog {

/// Follows a run: it reports each iterate, has those finished that are worth the time, and decides
/// when an answer is accurate enough.
class Monitor {
 public:
  Monitor(const Task& task, Workspace& work);

  [[nodiscard]] Distances distances() const;

  /// Ends the run if the iterate allows that. The last one is finished whatever its distances.
  std::optional<Result> judge(const Distances& to, bool hasStalled);

  /// Ends the run with its answer, or if it has none, with `otherwise`.
  Result end(ExitFlag otherwise);

 private:
  [[nodiscard]] double objectiveSize() const;
  [[nodiscard]] double leastObjectiveSize() const;
  [[nodiscard]] double shareOfGapLeft() const;
  [[nodiscard]] bool isConverging(double mostShareLeft) const;
  [[nodiscard]] bool isStillMoving() const;
  [[nodiscard]] bool isAnswerRefuted(const Distances& to) const;
  bool updateAnswer(bool isLast);
  void report(const Distances& to);

  const Task& task_;
  Workspace& work_;
  const Certifier certifier_;
  Finish finish_;
  std::optional<double> unmeasured_;  ///< The last iterate's gap, unless it was measured.
  bool hasAnswer_ = false;            ///< In the workspace.
  bool isAnswerRough_ = false;        ///< Its gap is large against leastObjectiveSize().
  bool wasNear_ = false;
};

}  // namespace coneprog
