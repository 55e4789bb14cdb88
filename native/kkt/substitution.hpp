#pragma once

#include "kkt/term_blocks.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {

/// The triangular solves for unknowns that were eliminated as terms. Term t has the pivot
/// −signₜ / scaleₜ², and its right-hand side, and later its solution, is at slots[t].
class Substitution {
 public:
  /// `blocks` are arranged, and must outlive this object. They leave `size` unknowns.
  Substitution(const TermBlocks& blocks, Index size, Indices slots);

  /// The length of each of `rests` that `forward` needs: the unknowns that are left, then scratch
  /// space.
  [[nodiscard]] Index length() const { return size_ + sizeOf(spillRows_); }

  /// Adds the terms' part of the right-hand side, from `sides`, to `rests`.
  void forward(const Reals& scales, Vectors sides, Vectors rests, Team& team);
  /// Given the solution of what is left, finds that of the terms.
  void backward(const Reals& scales, Vectors rests, Vectors sides, Team& team);

 private:
  /// Blocks for one thread. Only the first part that touches an unknown adds to it directly. The
  /// others add to private slots after the unknowns, where slot k stands for spillRows_[k].
  struct Part {
    Span blocks;
    Span slots;
  };

  bool divide(Index parts, double mostSlots);

  const TermBlocks& blocks_;
  Index size_;
  Indices slots_;
  Array<Part> parts_;
  Indices targets_;  ///< The blocks' members, or the private slots that stand for them.
  Indices spillRows_;
  Reals coefficients_;  ///< One per term, if any block is dense.
};

}  // namespace coneprog
