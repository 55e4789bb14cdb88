#include "presolve/dependent_rows.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

namespace coneprog {
namespace {

using Kind = WorkingProblem::Kind;

// Of the entries with this share of the largest, the one in the shortest column is the pivot.
constexpr double kPivotShare = 0.5;
// Elimination ends after so many visits, or so many for each entry, so that time and memory follow
// the nonzeros.
constexpr double kLeastVisits = 1e8;
constexpr double kVisitsPerEntry = 100;

struct Sum {
  double value = 0;
  double terms = 0;

  void add(double term) {
    value += term;
    terms += std::abs(term);
  }
  [[nodiscard]] bool cancelsTo(double share) const { return std::abs(value) <= share * terms; }
};

/// Gaussian elimination, one row at a time.
class Elimination {
 public:
  Elimination(WorkingProblem& work, double rounding)
      : work_(work),
        rounding_(rounding),
        sums_(work.columns.size()),
        largest_(work.columns.size()),
        pivotOf_(work.columns.size(), kNone) {
    work.forEachEntry([&](const WorkingProblem::Entry& entry) {
      if (work.rows[entry.row].kind == Kind::Equality)
        largest_[entry.column] = std::max(largest_[entry.column], std::abs(entry.value));
      visitsLeft_ += kVisitsPerEntry;
    });
  }

  [[nodiscard]] bool isExhausted() const { return visitsLeft_ < 0; }

  /// Whether the equalities so far imply a row. If not, an equality joins them.
  bool isImplied(Index row) {
    Sum constant;
    constant.add(work_.rows[row].b);
    work_.forRow(row, [&](const WorkingProblem::Entry& entry) { add(entry.column, entry.value); });
    for (; !waiting_.empty(); waiting_.pop()) {
      const PivotRow& pivot = pivots_[waiting_.top()];
      const double multiple = -std::exchange(sums_[pivot.column].value, 0) / pivot.value;
      for (const Nonzero& entry : pivot.others) add(entry.index, multiple * entry.value);
      constant.add(multiple * pivot.constant);
    }
    Array<Nonzero> rest;
    bool isRounding = true;
    for (const Index column : std::exchange(touched_, {})) {
      const Sum sum = std::exchange(sums_[column], {});
      isRounding = isRounding && sum.cancelsTo(rounding_);
      if (!sum.cancelsTo(rounding_)) rest.push_back({column, sum.value});
    }
    const bool isEquality = work_.rows[row].kind == Kind::Equality;
    if (isRounding) return constant.cancelsTo(rounding_) || (!isEquality && constant.value > 0);
    if (isEquality) addPivot(std::move(rest), constant.value);
    return false;
  }

 private:
  struct PivotRow {
    Index column;
    double value;
    Array<Nonzero> others;
    double constant;
  };

  void add(Index column, double term) {
    --visitsLeft_;
    if (term == 0) return;
    if (sums_[column].terms == 0) {
      touched_.push_back(column);
      if (pivotOf_[column] != kNone) waiting_.push(pivotOf_[column]);
    }
    sums_[column].add(term);
  }

  void addPivot(Array<Nonzero> entries, double constant) {
    const auto size = [&](const Nonzero& e) { return std::abs(e.value) / largest_[e.index]; };
    double largest = 0;
    for (const Nonzero& entry : entries) largest = std::max(largest, size(entry));
    const auto rank = [&](const Nonzero& e) {
      return std::pair(size(e) < kPivotShare * largest, work_.columns[e.index].equalities);
    };
    const auto best = std::min_element(entries.begin(), entries.end(),
                                       [&](auto& a, auto& b) { return rank(a) < rank(b); });
    const Nonzero pivot = *best;
    entries.erase(best);
    pivotOf_[pivot.index] = sizeOf(pivots_);
    pivots_.push_back({pivot.index, pivot.value, std::move(entries), constant});
  }

  WorkingProblem& work_;
  double rounding_;
  Array<Sum> sums_;  ///< The row in hand, by column.
  Indices touched_;
  Reals largest_;  ///< Each column's largest entry in an equality.
  Indices pivotOf_;
  std::vector<PivotRow> pivots_;
  std::priority_queue<Index, std::vector<Index>, std::greater<>> waiting_;
  double visitsLeft_ = kLeastVisits;
};

}  // namespace

Index dropDependentRows(WorkingProblem& work, double rounding) {
  // Equalities come first, and short ones before the long ones that are likely to be their sums.
  // Then large ones, so that a dropped row misses by little. Bounds stay: they must hold exactly.
  Indices rows;
  Reals largest(work.rows.size());
  work.forEachEntry([&](const WorkingProblem::Entry& entry) {
    largest[entry.row] = std::max(largest[entry.row], std::abs(entry.value));
  });
  for (Index i = 0; i < sizeOf(work.rows); ++i) {
    const WorkingProblem::Row& row = work.rows[i];
    if (row.kind == Kind::Equality || (row.kind == Kind::Linear && row.length > 1))
      rows.push_back(i);
  }
  const auto rank = [&](Index i) {
    return std::tuple(work.rows[i].kind, work.rows[i].length, -largest[i]);
  };
  std::stable_sort(rows.begin(), rows.end(), [&](Index a, Index b) { return rank(a) < rank(b); });

  Elimination elimination(work, rounding);
  Index dropped = 0;
  for (const Index row : rows) {
    InterruptibleScope::check();
    if (elimination.isExhausted()) break;
    if (!elimination.isImplied(row)) continue;
    work.removeRow(row);
    ++dropped;
  }
  return dropped;
}

}  // namespace coneprog
