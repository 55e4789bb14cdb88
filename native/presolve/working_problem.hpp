#pragma once

#include <cstdint>
#include <vector>

#include "coneprog/coneprog.hpp"
#include "presolve/objective.hpp"
#include "presolve/tracked_sums.hpp"
#include "support/span.hpp"

namespace coneprog {

/// The problem  min c'x + offset, A x + s = b  in a form that presolve can edit. Bounds are rows
/// like any other. Rows and columns keep their numbers when others are removed.
class WorkingProblem {
 public:
  enum class Kind : std::uint8_t { Equality, Linear, InCone, Removed };

  struct Row : RightSide {
    Index first = kNone;
    Index length = 0;
    Kind kind = Kind::Removed;
    bool queued = false;
  };

  struct Column : Cost {
    /// The least and the most multiple of this variable that any merged into it is.
    float leastMultiple = 1;
    float mostMultiple = 1;
    Index first = kNone;
    Index length = 0;
    bool quadratic = false;  ///< It is in H, which presolve leaves alone: it can only be fixed.
    bool removed = false;
    bool queued = false;
  };

  /// An entry is in two linked lists. A removed one has the row kNone, and is unlinked when next
  /// met.
  struct Entry {
    Index row;
    Index column;
    Index nextInRow;
    Index nextInColumn;
    double value;
  };

  /// With `keepZeros`, a stored zero is an entry like any other, so the pattern stays the same.
  WorkingProblem(const Objective& objective, Index columnCount, std::size_t rowCount,
                 std::size_t entryCount, bool keepZeros);

  /// Appends the row  sign × (a'x) + s = b.
  void addRow(Kind kind, const Index* columnsOfRow, const double* values, Index length, double sign,
              const RightSide& b);

  /// Calls visit(entry) for the entries of a row while it returns true. Returns whether it always
  /// did.
  template <class Visit>
  bool allInRow(Index row, const Visit& visit) {
    return walk(rows[row].first, &Entry::nextInRow, visit);
  }
  template <class Visit>
  bool allInColumn(Index column, const Visit& visit) {
    return walk(columns[column].first, &Entry::nextInColumn, visit);
  }
  template <class Visit>
  void forRow(Index row, const Visit& visit) {
    allInRow(row, [&](Entry& entry) { return visit(entry), true; });
  }
  template <class Visit>
  void forColumn(Index column, const Visit& visit) {
    allInColumn(column, [&](Entry& entry) { return visit(entry), true; });
  }

  /// The first entry of a row that has one.
  Entry firstOf(Index row);
  /// Null if there is no such entry.
  Entry* find(Index row, Index column);

  /// Passing false for `mayExist` saves the search for the entry.
  void addToEntry(Index row, Index column, double value, bool mayExist = true);

  void removeEntry(Entry& entry);
  void removeRow(Index row);
  void setKind(Index row, Kind kind);

  /// Asks for a row or a column to be looked at again. Every edit does so.
  void queueRow(Index row);
  void queueColumn(Index column);

  std::vector<Row> rows;
  std::vector<Column> columns;
  std::vector<Span> cones;  ///< Their rows. A cone is gone once its first row is not InCone.
  double offset = 0;
  Indices rowQueue;
  Indices columnQueue;
  double visits = 0;  ///< Entries walked so far: the measure of presolve's work.

 private:
  template <class Visit>
  bool walk(Index& first, Index Entry::*next, const Visit& visit) {
    Index steps = 0;
    Index* link = &first;
    for (; *link != kNone; ++steps) {
      Entry& entry = entries_[*link];
      if (entry.row == kNone) {
        *link = entry.*next;
      } else if (visit(entry)) {
        link = &(entry.*next);
      } else {
        break;
      }
    }
    visits += steps;
    return *link == kNone;
  }

  void insert(Index row, Index column, double value);

  std::vector<Entry> entries_;
  bool keepZeros_;
};

}  // namespace coneprog
