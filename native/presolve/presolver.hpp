#pragma once

#include <vector>

#include "presolve/postsolve_stack.hpp"
#include "presolve/working_problem.hpp"
#include "support/clock.hpp"

namespace coneprog {

enum class Presolve {
  None,
  ByPattern,  ///< Only rules that go by the pattern, barring extreme numbers, so analyses can be
              ///< reused.
  Full,
};

/// A limit from here on is taken to stand for "no limit", as it does in most modelling tools.
inline constexpr double kHugeLimit = 1e20;

/// Whether huge limits take part in a run. Its result is tested against them in either case.
enum class HugeLimits { Ignored, Kept };

/// Applies the presolve rules until none applies. The rules are in one file per subject.
class Presolver {
 public:
  Presolver(WorkingProblem& work, PostsolveStack& stack, Presolve level);

  /// Returns multipliers, by row, that prove the problem infeasible if a rule finds it so.
  std::vector<Nonzero> run(const Deadline& deadline);

 private:
  using Kind = WorkingProblem::Kind;
  using Entry = WorkingProblem::Entry;

  /// A singleton inequality that was found to be a variable's tightest on one side.
  struct Bound {
    Index row = kNone;
    double entry = 0;
  };

  void drainQueues();
  [[nodiscard]] bool finished() const { return !conflict_.empty() || work_.visits > budget_; }

  // row_rules.cpp
  void examineRow(Index row);
  void dropEmptyRow(Index row);
  void recordBound(Index row);
  Bound& recordedBound(Index column, bool upper) {
    return bounds_[2 * static_cast<std::size_t>(column) + (upper ? 1 : 0)];
  }
  Bound boundOf(Index column, bool upper);
  void mergeParallel(Index row, Index other, double ratio);
  void checkActivity(Index row);
  void mergeDuplicateRows();

  // column_rules.cpp
  void examineColumn(Index column);
  void eliminateThrough(Index row);
  void substitute(Index row, Index column);
  Index soleEquality(Index column);

  // cone_rules.cpp
  void simplifyCone(Span cone);
  void splitPair(Index head, Index tail);
  void absorbDefinitions(Span cone);

  WorkingProblem& work_;
  PostsolveStack& stack_;
  bool useValues_;
  double budget_ = 0;
  std::vector<Bound> bounds_;  ///< Lower and upper, for each column.
  std::vector<Nonzero> conflict_;
  std::vector<Nonzero> inRow_;
  std::vector<Nonzero> inColumn_;
};

}  // namespace coneprog
