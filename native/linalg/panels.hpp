#pragma once

#include <cstddef>

#include "linalg/symbolic.hpp"

namespace coneprog {

/// Consecutive columns of a factor with the same rows, stored as one column-major block.
struct Panel {
  Index first;  ///< Its first column. Its rows begin with its own columns.
  Index width;
  Index height;
  Index rows;  ///< Where its rows start in Panels::rows.
  std::ptrdiff_t values;

  [[nodiscard]] std::ptrdiff_t entries() const { return std::ptrdiff_t{width} * height; }
};

/// Says that rows [from, from + count) of panel `source` are columns of a later panel.
struct PanelUpdate {
  Index source;
  Index from;
  Index count;
};

/// Panels that depend only on each other and on earlier stages.
struct Branch {
  Span panels;
  /// In a forward solve, what the branch adds to later stages' rows goes to private slots instead.
  /// Slot k, which follows the unknowns, stands for row Panels::spillRows[k].
  Span slots;
};

/// Some of a panel's many updates, which another thread can sum in a block shaped like the panel.
struct PartialSum {
  Index target;
  Span updates;
  std::ptrdiff_t values;  ///< The block, and after it one more number for each column.
};

/// One thread's piece of a factorisation. It waits only for earlier pieces.
struct FactorTask {
  Span panels;
  Span sumsToAdd;  ///< To the first panel.
  Index sumToCompute = kNone;
};

/// The layout of a supernodal factor, and a plan for sharing the work on it.
struct Panels {
  /// Wide enough for BLAS to reach its peak, and narrow enough for threads to overlap.
  static constexpr Index kMaxWidth = 128;

  explicit Panels(Symbolic symbolic);

  Index size;
  Array<Panel> list;  ///< Branch after branch, and each after those that update it.
  Indices rows;
  std::ptrdiff_t entries = 0;
  Index maxHeight = 0;
  Index maxWidth = 0;

  Indices updateStart;  ///< For each panel, where its updates start.
  Array<PanelUpdate> updates;

  Array<Branch> branches;
  Index leafPanels = 0;  ///< Those of the branches that are whole, small subtrees. They come first.
  Array<Span> stages;    ///< The branches that can be solved side by side, from the leaves up.
  Indices forwardRows;   ///< `rows`, with those of later stages replaced by slots.
  Indices spillRows;

  Array<PartialSum> partialSums;
  Array<FactorTask> factorTasks;
};

}  // namespace coneprog
