#include "presolve/workbench.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "support/memory_budget.hpp"

namespace coneprog {

Workbench::Workbench(const Objective& objective, Index columnCount, std::size_t rowCount,
                     std::size_t entryCount)
    : columns(columnCount) {
  for (Index j = 0; j < columnCount; ++j) {
    columns[j].c = objective.c(j);
    columns[j].scale = std::abs(columns[j].c);
    columns[j].quadratic = objective.isInH(j);
  }
  reserveEach(rowCount, rows, rowQueue);
  columnQueue.reserve(columnCount);
  entries_.reserve(2 * entryCount);  // Room for fill, which costs nothing until it is used.
}

void Workbench::insert(Index row, Index column, double value) {
  const Index id = sizeOf(entries_);
  entries_.push_back({row, column, std::exchange(rows[row].first, id),
                      std::exchange(columns[column].first, id), value});
  ++rows[row].length;
  ++columns[column].length;
}

void Workbench::addRow(Kind kind, const Index* columnsOfRow, const double* values, Index length,
                       double sign, double b) {
  const Index row = sizeOf(rows);
  rows.push_back({b, std::abs(b), kNone, 0, kind, false});
  for (Index k = length - 1; k >= 0 && kind != Kind::Removed; --k) {
    if (values[k] != 0) insert(row, columnsOfRow[k], sign * values[k]);
  }
}

Workbench::Entry Workbench::firstOf(Index row) {
  Entry first{};
  allInRow(row, [&](const Entry& entry) { return first = entry, false; });
  return first;
}

Workbench::Entry* Workbench::find(Index row, Index column) {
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

void Workbench::addToEntry(Index row, Index column, double value, bool mayExist) {
  Entry* entry = mayExist ? find(row, column) : nullptr;
  if (entry == nullptr) {
    requireIndexable(static_cast<double>(entries_.size()) + 1, "presolve");
    if (value != 0) insert(row, column, value);
  } else if (std::abs(entry->value + value) <= kRounding * std::abs(value)) {
    removeEntry(*entry);
  } else {
    entry->value += value;
  }
  queueRow(row);
  queueColumn(column);
}

void Workbench::addToB(Index row, double value, double scale) {
  Row& target = rows[row];
  target.b += value;
  target.scale = std::max(target.scale, scale);
  if (std::abs(target.b) <= kRounding * std::abs(value)) target.b = 0;
}

void Workbench::addToC(Index column, double value) {
  Column& target = columns[column];
  target.c += value;
  target.scale = std::max(target.scale, std::abs(value));
  if (std::abs(target.c) <= kRounding * target.scale) target.c = 0;
}

void Workbench::removeEntry(Entry& entry) {
  entry.value = 0;
  --rows[entry.row].length;
  --columns[entry.column].length;
  queueRow(entry.row);
  queueColumn(entry.column);
}

void Workbench::removeRow(Index row) {
  rows[row].kind = Kind::Removed;
  forRow(row, [&](Entry& entry) { removeEntry(entry); });
}

void Workbench::setKind(Index row, Kind kind) {
  rows[row].kind = kind;
  queueRow(row);
}

void Workbench::queueRow(Index row) {
  const Kind kind = rows[row].kind;
  if (kind == Kind::Removed || kind == Kind::InCone) return;
  if (!std::exchange(rows[row].queued, true)) rowQueue.push_back(row);
}

void Workbench::queueColumn(Index column) {
  if (!std::exchange(columns[column].queued, true)) columnQueue.push_back(column);
}

}  // namespace coneprog
