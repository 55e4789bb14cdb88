// Presolve rules that remove variables. All end in one operation: substitution through an equality.
#include <algorithm>
#include <cmath>
#include <utility>

#include "presolve/presolver.hpp"

namespace coneprog {
namespace {

// Variables that are merged into one may differ by at most this factor: along a chain of two-term
// equalities the numbers would otherwise grow or vanish without limit.
constexpr double kLargestGrowth = 1e8;
// An entry may not cancel to less than this share of itself, unless it vanishes: four digits lost.
constexpr double kLeastRemainder = 1e-4;

}  // namespace

void Presolver::substitute(Index row, Index column) {
  double pivot = 0;
  inRow_.clear();
  inColumn_.clear();
  work_.forRow(row, [&](const Entry& entry) {
    if (entry.column == column) {
      pivot = entry.value;
    } else {
      inRow_.push_back({entry.column, entry.value});
    }
  });
  if (pivot == 0) return;  // A stored zero.
  work_.removeRow(row);
  work_.forColumn(column, [&](Entry& entry) {
    inColumn_.push_back({entry.row, entry.value});
    work_.removeEntry(entry);
  });
  WorkingProblem::Column& variable = work_.columns[column];
  const WorkingProblem::Row& equality = work_.rows[row];
  variable.removed = true;
  stack_.substituted(row, column, pivot, equality.b, variable.c, inRow_, inColumn_);

  for (const Nonzero& target : inColumn_) {
    const double multiple = target.value / pivot;
    const bool hasOthers = work_.rows[target.index].length > 0;
    work_.rows[target.index].addMultiple(-multiple, equality);
    for (const Nonzero& item : inRow_)
      work_.addToEntry(target.index, item.index, -multiple * item.value, hasOthers);
  }
  if (variable.c == 0) return;
  work_.offset += variable.c * (equality.b / pivot);
  for (const Nonzero& item : inRow_)
    work_.columns[item.index].add(-variable.c * (item.value / pivot));
}

/// An equality of one term fixes a variable, and one of two terms merges two.
void Presolver::eliminateThrough(Index row) {
  const Index length = work_.rows[row].length;
  if (length == 1) substitute(row, work_.firstOf(row).column);
  if (length != 2) return;
  Nonzero gone{kNone, 0};
  Nonzero kept{kNone, 0};
  work_.forRow(row, [&](const Entry& entry) {
    kept = std::exchange(gone, {entry.column, entry.value});
  });
  if (work_.columns[kept.index].length < work_.columns[gone.index].length) std::swap(gone, kept);
  if (work_.columns[gone.index].quadratic) std::swap(gone, kept);
  if (work_.columns[gone.index].quadratic || gone.value == 0) return;
  const WorkingProblem::Column& from = work_.columns[gone.index];
  WorkingProblem::Column& to = work_.columns[kept.index];
  const double multiple = kept.value == 0 ? 1 : std::abs(kept.value / gone.value);
  const double least = std::min<double>(to.leastMultiple, multiple * from.leastMultiple);
  const double most = std::max<double>(to.mostMultiple, multiple * from.mostMultiple);
  if (most > kLargestGrowth * least) return;
  // Entries that meet may cancel. That would make the pattern depend on the numbers, or leave an
  // entry that is mostly rounding.
  const auto mergesCleanly = [&](const Entry& entry) {
    const Entry* met = entry.row == row ? nullptr : work_.find(entry.row, kept.index);
    if (met == nullptr) return true;
    const double left = std::abs(1 - entry.value / gone.value * kept.value / met->value);
    return useValues_ && (left <= kCancellation / 2 || left >= kLeastRemainder);
  };
  if (!work_.allInColumn(gone.index, mergesCleanly)) return;
  to.leastMultiple = static_cast<float>(least);
  to.mostMultiple = static_cast<float>(most);
  substitute(row, gone.index);
}

/// The equality that a variable is in, if it is in exactly one.
Index Presolver::soleEquality(Index column) {
  Index found = kNone;
  const bool sole = work_.allInColumn(column, [&](const Entry& entry) {
    return work_.rows[entry.row].kind != Kind::Equality || std::exchange(found, entry.row) == kNone;
  });
  return sole ? found : kNone;
}

void Presolver::examineColumn(Index column) {
  WorkingProblem::Column& variable = work_.columns[column];
  if (variable.removed || variable.quadratic) return;
  if (useValues_ && variable.length == 0 && variable.c == 0) {
    variable.removed = true;
    return;
  }

  // A slack: it is in one equality, and has at most one bound, which the equality then replaces.
  if (const Index equality = variable.length <= 2 ? soleEquality(column) : kNone;
      equality != kNone) {
    const bool isSlack = work_.allInColumn(column, [&](const Entry& entry) {
      const WorkingProblem::Row& row = work_.rows[entry.row];
      return entry.row == equality || (row.kind == Kind::Linear && row.length == 1);
    });
    if (isSlack) substitute(equality, column);
    return;
  }

  // If only a bound stops a variable from moving the way its cost favours, it rests on that bound.
  for (const double direction : {1.0, -1.0}) {
    if (!useValues_ || direction * variable.c > 0) continue;
    const Index bound = boundOf(column, direction > 0).row;
    const bool unopposed = bound != kNone && work_.allInColumn(column, [&](const Entry& entry) {
      return entry.row == bound ||
             (work_.rows[entry.row].kind == Kind::Linear && direction * entry.value < 0);
    });
    // With no cost, a far bound would make the solution needlessly large.
    if (unopposed && (variable.c != 0 || work_.rows[bound].b <= 0))
      return substitute(bound, column);
  }
}

}  // namespace coneprog
