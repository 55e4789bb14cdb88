#pragma once

#include "kkt/term_blocks.hpp"

namespace coneprog {

/// An entry off the diagonal, with row > column.
struct Link {
  Index row;
  Index column;
  Index source;
};

struct Links {
  Array<Link> list;
  Indices start;  ///< Of each column's.
};

Links sortByColumn(const Array<Link>& links, Index columns);

/// Builds the matrix that is left when unknowns are eliminated, for every step solver:
///
///   S = diagonal + links + Σ signₜ (scaleₜ vₜ) (scaleₜ vₜ)',   over the terms vₜ.
class Assembly {
 public:
  /// Finds the pattern of S. Refuses beforehand if that would not fit in memory.
  Assembly(Index size, Terms terms, Links links, MemoryBudget& memory);

  /// Renumbers the unknowns so that order[k] becomes k. Call it once, before `assemble`.
  void arrange(const Indices& order, MemoryBudget& memory);

  /// Instead of that: keeps only some blocks of terms, no links, and the unknowns in `order`, which
  /// those terms must lie within. Returns the former number of each term.
  const Indices& restrictTo(const Array<char>& isKeptBlock, const Indices& order,
                            MemoryBudget& memory);

  void assemble(const Reals& entries, const Reals& scales, const Reals& diagonal, Context& context);

  /// Multiplies the diagonal of S by 1 + fraction.
  void inflateDiagonal(double fraction) {
    for (Index j = 0; j < size_; ++j) values_[lower_.start[j]] *= 1 + fraction;
  }

  /// The lower triangle of S, by columns, each with its diagonal first.
  [[nodiscard]] const Pattern& lower() const { return lower_; }
  [[nodiscard]] Reals& values() { return values_; }
  [[nodiscard]] const TermBlocks& blocks() const { return blocks_; }

  /// The time of `assemble`, counted in flops of a matrix product.
  [[nodiscard]] double cost() const;
  /// What each further thread would allocate.
  [[nodiscard]] double bytesPerThread() const {
    return sizeOf(columnTasks_) > 2 ? static_cast<double>(size_) * sizeof(double) : 0;
  }

 private:
  /// An unknown's place in a block, and all that is needed to add the block's part of its column.
  struct Membership {
    Index member;       ///< In TermBlocks::members.
    Index rest;         ///< The members from there to the block's end.
    Index where;        ///< The unknown's first number; in a dense block, its place in grams_.
    Index signedCount;  ///< The block's count times its sign; 0 in a dense block.
  };
  /// The lower triangle of the sum of a dense block's terms.
  struct Gram {
    TermBlock block;
    Reals values;
  };
  /// Some columns of one of those.
  struct Tile {
    Index gram;
    Span columns;
  };

  void listMemberships();
  void findPattern(MemoryBudget& memory);
  void allocate(MemoryBudget& memory);
  void planTasks();
  void multiplyDenseBlocks(Context& context);
  void addBlocksTo(Index column, double* sums) const;

  Index size_;
  TermBlocks blocks_;
  Links links_;
  Indices membershipStart_;
  Array<Membership> memberships_;
  Pattern lower_;

  Array<Gram> grams_;
  Array<Tile> tiles_;
  Indices columnTasks_;
  Reals values_;
  Array<Reals> sums_;  ///< One column of S per thread.
};

}  // namespace coneprog
