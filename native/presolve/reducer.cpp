#include "presolve/reducer.hpp"

#include <algorithm>

#include "presolve/equilibration.hpp"

namespace coneprog {
namespace {

// Presolve gives up after this many visits per entry, so that its time follows the nonzeros.
constexpr double kVisitsPerEntry = 60;
// Passes over the cones and the duplicates. Later ones seldom find anything.
constexpr int kRounds = 2;
// A violation must be the first of these shares of the numbers involved to prove infeasibility.
// Below the second, it is the rounding that the caller's data has gathered, and counts as zero.
constexpr double kClearViolation = 1e-6;
constexpr double kDataRounding = 1e-12;

}  // namespace

Reducer::Reducer(Workbench& bench, Journal& journal, Presolve level)
    : bench_(bench),
      journal_(journal),
      useValues_(level == Presolve::Full),
      bounds_(2 * bench.columns.size()) {}

Reducer::Slack Reducer::classify(double slack, double scale) {
  if (slack < -std::max(kClearViolation * scale, kNoiseConstant)) return Slack::Violated;
  if (slack < -kDataRounding * scale) return Slack::Doubtful;
  return slack <= Workbench::kRounding * scale ? Slack::Zero : Slack::Positive;
}

void Reducer::drainQueues() {
  Indices batch;
  while (!finished() && !(bench_.rowQueue.empty() && bench_.columnQueue.empty())) {
    batch.swap(bench_.rowQueue);
    // Short rows go first: they set the bounds, and fix the variables, that longer ones use.
    for (const bool shortOnly : {true, false}) {
      for (Index& row : batch) {
        if (row == kNone || finished() || (shortOnly && bench_.rows[row].length > 1)) continue;
        bench_.rows[row].queued = false;
        examineRow(row);
        row = kNone;
      }
    }
    batch.clear();
    batch.swap(bench_.columnQueue);
    for (const Index column : batch) {
      bench_.columns[column].queued = false;
      if (!finished()) examineColumn(column);
    }
    batch.clear();
  }
}

std::vector<Item> Reducer::run(const Deadline& deadline) {
  for (Index i = 0; i < sizeOf(bench_.rows); ++i) {
    budget_ += kVisitsPerEntry * (bench_.rows[i].length + 1);
    bench_.queueRow(i);
  }
  for (Index j = 0; j < sizeOf(bench_.columns); ++j) bench_.queueColumn(j);
  drainQueues();
  for (int round = 0; round < kRounds; ++round) {
    deadline.check();
    for (const Span cone : bench_.cones) {
      if (!finished()) simplifyCone(cone);
      if (!finished() && round == 0) absorbDefinitions(cone);
    }
    if (useValues_ && round == 0 && !finished()) mergeDuplicateRows();
    drainQueues();
  }
  return conflict_;
}

}  // namespace coneprog
