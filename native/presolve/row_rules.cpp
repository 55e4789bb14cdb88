// Presolve rules for rows that are empty, singletons, redundant or forcing.
#include <algorithm>
#include <cmath>
#include <utility>

#include "presolve/presolver.hpp"

namespace coneprog {

void Presolver::examineRow(Index row) {
  const WorkingProblem::Row& state = work_.rows[row];
  if (state.kind == Kind::Removed) return;
  if (state.length == 0) {
    dropEmptyRow(row);
  } else if (state.kind == Kind::Equality) {
    if (useValues_ && state.length > 1) checkActivity(row);
    if (state.kind != Kind::Equality || !conflict_.empty()) return;
    if (state.length == 1) substitute(row, work_.firstOf(row).column);
    if (state.length == 2) eliminateDoubleton(row);
  } else if (useValues_) {
    state.length == 1 ? recordBound(row) : checkActivity(row);
  }
}

void Presolver::dropEmptyRow(Index row) {
  const WorkingProblem::Row& state = work_.rows[row];
  const SlackSign verdict = signOfEmptyRow(state, state.kind == Kind::Equality);
  stack_.testedEmptyRow(row, state.kind == Kind::Equality, verdict);
  if (verdict == SlackSign::Violated) conflict_ = {{row, state.b < 0 ? 1.0 : -1.0}};
  if (verdict != SlackSign::Doubtful) work_.removeRow(row);
}

void Presolver::recordBound(Index row) {
  if (work_.rows[row].isBound) return;
  const Entry entry = work_.firstOf(row);
  const bool upper = entry.value > 0;
  for (const bool side : {upper, !upper}) {
    if (const Index rival = work_.bound(entry.column, side).row; rival != kNone)
      mergeRows(row, rival, entry.value / work_.firstOf(rival).value);
    if (work_.rows[row].kind != Kind::Linear || !conflict_.empty()) return;
  }
  if (work_.bound(entry.column, upper) || !std::isfinite(work_.rows[row].b / entry.value)) return;
  work_.setBound(entry);
  work_.columns[entry.column].hasNewBound = hasSeenAllRows_;
  work_.queueColumn(entry.column);
}

/// The entries of `row` are `ratio` times those of `other`.
void Presolver::mergeRows(Index row, Index other, double ratio) {
  if (work_.rows[row].kind == Kind::Equality && work_.rows[other].kind != Kind::Equality) {
    std::swap(row, other);
    ratio = 1 / ratio;
  }
  const WorkingProblem::Row& first = work_.rows[row];
  const WorkingProblem::Row& second = work_.rows[other];
  const double slack = first.b - ratio * second.b;  // Of `row`, where `other` is tight.
  const double scale = std::max(first.scale, std::abs(ratio) * second.scale);
  if (!std::isfinite(slack)) return;
  if (second.kind == Kind::Linear && ratio > 0) {
    work_.removeRow(slack >= 0 ? row : other);
    return;
  }
  const double sign = first.kind == Kind::Equality && slack > 0 ? -1 : 1;
  const SlackSign verdict = signOfSlack(sign * slack, scale);
  if (verdict == SlackSign::Doubtful) return;
  if (verdict == SlackSign::Violated) {
    conflict_ = {{row, sign}, {other, -sign * ratio}};
  } else if (second.kind == Kind::Equality) {
    work_.removeRow(row);
  } else if (verdict == SlackSign::Zero) {
    stack_.forced(row, 1, {{other, -ratio}});
    work_.removeRow(row);
    work_.setKind(other, Kind::Equality);
  }
}

Presolver::Activities Presolver::activitiesOf(Index row) {
  const WorkingProblem::Row& state = work_.rows[row];
  Activities both{{{1, state.b, state.scale, 0}, {-1, -state.b, state.scale, 0}}};
  Activity& least = both[0];
  Activity& most = both[1];
  const auto add = [](Activity& activity, double a, const Bound& bound) {
    // A missing bound has the value and the scale 0.
    activity.unbounded += bound ? 0 : 1;
    activity.slack -= a * bound.value;
    activity.scale = std::max(activity.scale, std::abs(a) * bound.scale);
  };
  work_.allInRow(row, [&](const Entry& entry) {
    const Bound& forLeast = work_.bound(entry.column, entry.value < 0);
    const Bound& forMost = work_.bound(entry.column, entry.value > 0);
    // A free variable leaves the others unconstrained, and has no bound to be implied.
    if (!forLeast && !forMost) least.unbounded = most.unbounded = 2;
    add(least, entry.value, forLeast);
    add(most, -entry.value, forMost);
    return least.unbounded < 2 || most.unbounded < 2;
  });
  return both;
}

/// Compares a row with the least and the most that the bounds let its left side be.
void Presolver::checkActivity(Index row) {
  const Activities activities = activitiesOf(row);
  for (const Activity& activity : activities) {
    const double sign = activity.sign;
    if (activity.unbounded > 0 || !std::isfinite(activity.slack)) continue;
    if (sign < 0 && work_.rows[row].kind == Kind::Linear) {
      if (activity.slack <= 0) return work_.removeRow(row);
      continue;
    }
    const SlackSign verdict = signOfSlack(activity.slack, activity.scale);
    if (verdict != SlackSign::Violated && verdict != SlackSign::Zero) continue;
    inRow_.clear();  // The multiples of the bounds that cancel the row.
    work_.forRow(row, [&](const Entry& entry) {
      const Index bound = work_.bound(entry.column, sign * entry.value < 0).row;
      inRow_.push_back({bound, -sign * entry.value / work_.firstOf(bound).value});
    });
    if (verdict == SlackSign::Violated) {
      conflict_ = inRow_;
      conflict_.push_back({row, sign});
    } else {
      stack_.forced(row, sign, inRow_);
      for (const Nonzero& bound : inRow_) work_.setKind(bound.index, Kind::Equality);
      work_.removeRow(row);
    }
    return;
  }
  for (const Activity& activity : activities) noteImpliedBounds(row, activity);
}

}  // namespace coneprog
