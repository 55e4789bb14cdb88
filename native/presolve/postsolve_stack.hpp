#pragma once

#include <cstdint>
#include <vector>

#include "presolve/objective.hpp"
#include "presolve/tracked_sums.hpp"
#include "support/span.hpp"

namespace coneprog {

/// An index with a number: one entry of a sparse vector.
struct Nonzero {
  Index index;
  double value;
};

/// What presolve did, so that it can be undone for x and for the multipliers z. A rule that only
/// drops a row needs no record: that row's multiplier is zero.
class PostsolveStack {
 public:
  /// Equality `row`, with the entry `pivot` in `column`, was used to eliminate that variable.
  /// The lists hold the other entries of the row and of the column.
  void substituted(Index row, Index column, double pivot, double b, double c,
                   const std::vector<Nonzero>& inRow, const std::vector<Nonzero>& inColumn);

  /// `sign` times `row`, plus positive multiples of the `partners` is 0 ≤ 0. So the partners became
  /// equalities, and the row was dropped.
  void forced(Index row, double sign, const std::vector<Nonzero>& partners);

  /// A cone's tail was the constant vector `tail`, so its head became linear. Returns ‖tail‖.
  double tailWasConstant(Index head, const std::vector<Nonzero>& tail);

  /// A cone's head was zero, so the rows of its tail became equalities.
  void headWasZero(Index head, const std::vector<Nonzero>& tail);

  /// The two rows of a cone became their sum and their difference.
  void splitPair(Index head, Index tail);

  /// The right-hand side of a row without variables was found to have this sign.
  void testedEmptyRow(Index row, bool isEquality, SlackSign sign);

  /// Applies the same reductions, which must be those of Presolve::ByPattern, to other vectors.
  /// Returns false if presolve would have acted otherwise on them.
  bool replay(std::vector<RightSide>& rows, std::vector<Cost>& columns, double& offset);

  /// Takes multipliers forward to the reduced problem. Where rows were merged, the result is only
  /// an estimate.
  void applyToZ(Vector& z) const;

  /// These fill in what was removed. `constants` is 1 for a solution and 0 for a ray. The
  /// multipliers of a solution need its x, and those of a conflict have a zero objective.
  void undoForX(Vector& x, double constants) const;
  void undoForZ(Vector& z, const Objective& objective, const Vector& x) const;

 private:
  enum class Kind : std::uint8_t { Substituted, Forced, TailWasConstant, HeadWasZero, SplitPair };

  struct Record {
    Kind kind;
    Index row;
    Index other;
    Index firstCount;  ///< How many of its items make the first list.
    std::size_t items;
    double sign;  ///< Or the pivot of a substitution.
    double b;     ///< Over the pivot, as are c and the items of a substitution.
    double c;
  };

  void add(Kind kind, Index row, Index other, const std::vector<Nonzero>& items);

  struct EmptyRow {
    Index row;
    bool isEquality;
  };

  std::vector<EmptyRow> emptyRows_;
  bool emptyRowsHold_ = true;
  std::vector<Record> records_;
  std::vector<Nonzero> items_;
};

}  // namespace coneprog
