#include "presolve/working_problem.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/memory_budget.hpp"

namespace coneprog {

WorkingProblem::WorkingProblem(const Objective& objective, Index columnCount, std::size_t rowCount,
                               std::size_t entryCount, bool keepZeros)
    : columns(columnCount), keepZeros_(keepZeros) {
  for (Index j = 0; j < columnCount; ++j) {
    static_cast<Cost&>(columns[j]) = Cost(objective.c(j));
    columns[j].quadratic = objective.isInH(j);
  }
  reserveEach(rowCount, rows, rowQueue);
  columnQueue.reserve(columnCount);
  entries_.reserve(2 * entryCount);  // Room for fill, which costs nothing until it is used.
}

void WorkingProblem::insert(Index row, Index column, double value) {
  const Index id = sizeOf(entries_);
  entries_.push_back({row, column, std::exchange(rows[row].first, id),
                      std::exchange(columns[column].first, id), value});
  ++rows[row].length;
  ++columns[column].length;
}

void WorkingProblem::addRow(Kind kind, const Index* columnsOfRow, const double* values,
                            Index length, double sign, const RightSide& b) {
  const Index row = sizeOf(rows);
  rows.push_back({b, kNone, 0, kind, false});
  for (Index k = length - 1; k >= 0 && kind != Kind::Removed; --k) {
    if (values[k] != 0 || keepZeros_) insert(row, columnsOfRow[k], sign * values[k]);
  }
}

WorkingProblem::Entry WorkingProblem::firstOf(Index row) {
  Entry first{};
  allInRow(row, [&](const Entry& entry) { return first = entry, false; });
  return first;
}

WorkingProblem::Entry* WorkingProblem::find(Index row, Index column) {
  Entry* found = nullptr;
  const auto search = [&](Entry& entry) {
    if (entry.row == row && entry.column == column) found = &entry;
    return found == nullptr;
  };
  if (rows[row].length < columns[column].length) {
    allInRow(row, search);
  } else {
    allInColumn(column, search);
  }
  return found;
}

void WorkingProblem::addToEntry(Index row, Index column, double value, bool mayExist) {
  Entry* entry = mayExist ? find(row, column) : nullptr;
  if (entry == nullptr) {
    requireIndexable(static_cast<double>(entries_.size()) + 1, "presolve");
    if (value != 0 || keepZeros_) insert(row, column, value);
  } else if (std::abs(entry->value + value) <= kCancellation * std::abs(value)) {
    removeEntry(*entry);
  } else {
    entry->value += value;
  }
  queueRow(row);
  queueColumn(column);
}

void WorkingProblem::removeEntry(Entry& entry) {
  --rows[entry.row].length;
  --columns[entry.column].length;
  queueRow(entry.row);
  queueColumn(entry.column);
  entry.row = kNone;
}

void WorkingProblem::removeRow(Index row) {
  rows[row].kind = Kind::Removed;
  forRow(row, [&](Entry& entry) { removeEntry(entry); });
}

void WorkingProblem::setKind(Index row, Kind kind) {
  rows[row].kind = kind;
  queueRow(row);
}

void WorkingProblem::queueRow(Index row) {
  const Kind kind = rows[row].kind;
  if (kind == Kind::Removed || kind == Kind::InCone) return;
  if (!std::exchange(rows[row].queued, true)) rowQueue.push_back(row);
}

void WorkingProblem::queueColumn(Index column) {
  if (!std::exchange(columns[column].queued, true)) columnQueue.push_back(column);
}

}  // namespace coneprog
