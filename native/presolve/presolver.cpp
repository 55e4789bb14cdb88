#include "presolve/presolver.hpp"

namespace coneprog {
namespace {

// Presolve gives up after this many visits per entry, so that its time follows the nonzeros.
constexpr double kVisitsPerEntry = 60;
// Passes over the cones and the duplicates. Later ones seldom find anything.
constexpr int kRounds = 2;

}  // namespace

Presolver::Presolver(WorkingProblem& work, PostsolveStack& stack, Presolve level)
    : work_(work),
      stack_(stack),
      useValues_(level == Presolve::Full),
      bounds_(2 * work.columns.size()) {}

void Presolver::drainQueues() {
  Indices batch;
  while (!finished() && !(work_.rowQueue.empty() && work_.columnQueue.empty())) {
    batch.swap(work_.rowQueue);
    // Short rows go first: they set the bounds, and fix the variables, that longer ones use.
    for (const bool shortOnly : {true, false}) {
      for (Index& row : batch) {
        if (row == kNone || finished() || (shortOnly && work_.rows[row].length > 1)) continue;
        work_.rows[row].queued = false;
        examineRow(row);
        row = kNone;
      }
    }
    batch.clear();
    batch.swap(work_.columnQueue);
    for (const Index column : batch) {
      work_.columns[column].queued = false;
      if (!finished()) examineColumn(column);
    }
    batch.clear();
  }
}

std::vector<Nonzero> Presolver::run(const Deadline& deadline) {
  for (Index i = 0; i < sizeOf(work_.rows); ++i) {
    budget_ += kVisitsPerEntry * (work_.rows[i].length + 1);
    work_.queueRow(i);
  }
  for (Index j = 0; j < sizeOf(work_.columns); ++j) work_.queueColumn(j);
  drainQueues();
  for (int round = 0; round < kRounds; ++round) {
    deadline.check();
    for (const Span cone : work_.cones) {
      if (!finished()) simplifyCone(cone);
      if (!finished() && round == 0) absorbDefinitions(cone);
    }
    if (useValues_ && round == 0 && !finished()) mergeDuplicateRows();
    drainQueues();
  }
  return conflict_;
}

}  // namespace coneprog
