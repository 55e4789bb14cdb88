// Presolve rules that remove variables. All end in one operation: substitution through an equality.
#include <algorithm>
#include <cmath>
#include <utility>

#include "presolve/reducer.hpp"

namespace coneprog {
namespace {

// Variables that are merged into one may differ by at most this factor: along a chain of two-term
// equalities the numbers would otherwise grow or vanish without limit.
constexpr double kLargestGrowth = 1e8;
// An entry may not cancel to less than this share of itself, unless it vanishes: four digits lost.
constexpr double kLeastRemainder = 1e-4;

}  // namespace

void Reducer::substitute(Index row, Index column) {
  double pivot = 0;
  inRow_.clear();
  inColumn_.clear();
  bench_.forRow(row, [&](const Entry& entry) {
    if (entry.column == column) {
      pivot = entry.value;
    } else {
      inRow_.push_back({entry.column, entry.value});
    }
  });
  bench_.removeRow(row);
  bench_.forColumn(column, [&](Entry& entry) {
    inColumn_.push_back({entry.row, entry.value});
    bench_.removeEntry(entry);
  });
  Workbench::Column& variable = bench_.columns[column];
  const Workbench::Row& equality = bench_.rows[row];
  variable.removed = true;
  journal_.substituted(row, column, pivot, equality.b, variable.c, inRow_, inColumn_);

  for (const Item& target : inColumn_) {
    const double multiple = target.value / pivot;
    const bool hasOthers = bench_.rows[target.index].length > 0;
    bench_.addToB(target.index, -multiple * equality.b, std::abs(multiple) * equality.scale);
    for (const Item& item : inRow_)
      bench_.addToEntry(target.index, item.index, -multiple * item.value, hasOthers);
  }
  if (variable.c == 0) return;
  bench_.offset += variable.c / pivot * equality.b;
  for (const Item& item : inRow_) bench_.addToC(item.index, -variable.c / pivot * item.value);
}

/// An equality of one term fixes a variable, and one of two terms merges two.
void Reducer::eliminateThrough(Index row) {
  const Index length = bench_.rows[row].length;
  if (length == 1) substitute(row, bench_.firstOf(row).column);
  if (length != 2) return;
  Item gone{kNone, 0};
  Item kept{kNone, 0};
  bench_.forRow(row, [&](const Entry& entry) {
    kept = std::exchange(gone, {entry.column, entry.value});
  });
  if (bench_.columns[kept.index].length < bench_.columns[gone.index].length) std::swap(gone, kept);
  if (bench_.columns[gone.index].quadratic) std::swap(gone, kept);
  if (bench_.columns[gone.index].quadratic) return;
  const Workbench::Column& from = bench_.columns[gone.index];
  Workbench::Column& to = bench_.columns[kept.index];
  const double multiple = std::abs(kept.value / gone.value);
  const double least = std::min<double>(to.leastMultiple, multiple * from.leastMultiple);
  const double most = std::max<double>(to.mostMultiple, multiple * from.mostMultiple);
  if (most > kLargestGrowth * least) return;
  // Entries that meet may cancel. That would make the pattern depend on the numbers, or leave an
  // entry that is mostly rounding.
  const auto mergesCleanly = [&](const Entry& entry) {
    const Entry* met = entry.row == row ? nullptr : bench_.find(entry.row, kept.index);
    if (met == nullptr) return true;
    const double left = std::abs(1 - entry.value / gone.value * kept.value / met->value);
    return useValues_ && (left <= Workbench::kRounding / 2 || left >= kLeastRemainder);
  };
  if (!bench_.allInColumn(gone.index, mergesCleanly)) return;
  to.leastMultiple = static_cast<float>(least);
  to.mostMultiple = static_cast<float>(most);
  substitute(row, gone.index);
}

/// The equality that a variable is in, if it is in exactly one.
Index Reducer::soleEquality(Index column) {
  Index found = kNone;
  const bool sole = bench_.allInColumn(column, [&](const Entry& entry) {
    return bench_.rows[entry.row].kind != Kind::Equality ||
           std::exchange(found, entry.row) == kNone;
  });
  return sole ? found : kNone;
}

void Reducer::examineColumn(Index column) {
  Workbench::Column& variable = bench_.columns[column];
  if (variable.removed || variable.quadratic) return;
  if (useValues_ && variable.length == 0 && variable.c == 0) {
    variable.removed = true;
    return;
  }

  // A slack: it is in one equality, and has at most one bound, which the equality then replaces.
  if (const Index equality = variable.length <= 2 ? soleEquality(column) : kNone;
      equality != kNone) {
    const bool isSlack = bench_.allInColumn(column, [&](const Entry& entry) {
      const Workbench::Row& row = bench_.rows[entry.row];
      return entry.row == equality || (row.kind == Kind::Linear && row.length == 1);
    });
    if (isSlack) substitute(equality, column);
    return;
  }

  // If only a bound stops a variable from moving the way its cost favours, it rests on that bound.
  for (const double direction : {1.0, -1.0}) {
    if (!useValues_ || direction * variable.c > 0) continue;
    const Index bound = boundOf(column, direction > 0).row;
    const bool unopposed = bound != kNone && bench_.allInColumn(column, [&](const Entry& entry) {
      return entry.row == bound ||
             (bench_.rows[entry.row].kind == Kind::Linear && direction * entry.value < 0);
    });
    // With no cost, a far bound would make the solution needlessly large.
    if (unopposed && (variable.c != 0 || bench_.rows[bound].b <= 0))
      return substitute(bound, column);
  }
}

}  // namespace coneprog
