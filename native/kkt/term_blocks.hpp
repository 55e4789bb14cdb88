#pragma once

#include "linalg/sparse.hpp"
#include "parallel/context.hpp"

namespace coneprog {

/// Sparse vectors with signs. Their numbers are looked up anew for each factorisation.
struct Terms {
  Pattern pattern;  ///< Each list is increasing.
  Indices source;   ///< For each entry, where its number is found.
  Reals sign;
};

/// Consecutive terms on one pattern. Term t's number for the i-th unknown is at i × count + t.
struct TermBlock {
  Index firstTerm;
  Index count;    ///< At most kStrip, unless the block is dense.
  Index members;  ///< Where its unknowns start.
  Index length;
  Index numbers;  ///< Where its numbers start.
  bool dense;     ///< Goes through BLAS, and may be padded with zeros.
  float sign;
};

/// Terms, with those of like patterns kept together as small matrices.
class TermBlocks {
 public:
  /// The terms' indices are below `size`.
  TermBlocks(Index size, Terms terms);

  /// Drops the other blocks, and numbers the terms anew. Returns the former number of each.
  const Indices& keepOnly(const Array<char>& isKept);

  /// Renumbers unknown i as position[i], and allocates. Call it once, before `load`.
  void arrange(const Indices& position, MemoryBudget& memory);

  /// Looks up each term's numbers in `entries`, and multiplies them by its scale.
  void load(const Reals& entries, const Reals& scales, Team& team);

  Array<TermBlock> list;
  Indices members;  ///< Increasing within each block.
  Reals numbers;
  Indices tasks;  ///< Boundaries in `list`.

 private:
  Index formDenseBlock(Index first, Indices& mark);
  void addBlock(Index first, Index count, Index firstMember, bool dense);

  Terms terms_;
  Indices formerTerm_;  ///< Empty unless blocks were dropped.
  Indices source_;      ///< For each number, its entry, or kNone for padding.
};

}  // namespace coneprog
