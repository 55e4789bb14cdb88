// Near the leaves of its elimination tree, a factor has panels so small that finding where their
// updates go would cost more than the arithmetic. For these, every place is looked up beforehand.
#pragma once

#include "kkt/elimination.hpp"
#include "linalg/symbolic.hpp"

namespace coneprog {

/// A taller panel repays the dense kernels.
inline constexpr Index kMostSmallRows = 56;

/// The small panels of an augmented matrix, and what is left for the large ones.
struct PanelSplit {
  Pattern nodes;  ///< Of each small panel, in postorder: its own, and then those of its rows below.
  Indices width;
  Indices parent;           ///< kNone unless that is small too.
  Array<char> isLongBlock;  ///< For each block of first pivots, whether it is no small panel.
  Symbolic large;           ///< Its order lists unknowns of the Elimination.
  Indices largeNodes;       ///< And this their nodes.
};

/// A panel is small only if all those below it are. `elimination` is not yet arranged.
PanelSplit splitPanels(const Elimination& elimination, const Symbolic& symbolic);

/// The shape of a small panel, which has at most kStrip columns. It is stored by rows: a square,
/// one spare cell, and the rows below. The cell after each pivot has the sum of the sizes of its
/// terms.
struct PanelShape {
  Index width;
  Index below;

  [[nodiscard]] constexpr Index cellOf(Index row, Index column) const {
    return row * width + column + (row < width ? 0 : 1);
  }
  [[nodiscard]] constexpr Index cells() const { return cellOf(width + below, 0); }
  /// One for each entry in the lower triangle of its update, by rows.
  [[nodiscard]] constexpr Index targets() const { return below * (below + 1) / 2; }
};

/// Lets the branches of a stage add to the same places: see kkt/private_slots.hpp.
struct Sharing {
  struct Part {
    Span branches;
    Span slots;
  };

  Array<Part> parts;
  Array<Span> stages;  ///< Of parts.
  Indices spills;      ///< The place that each slot stands for.
};

/// The layout of the small panels. Those of one shape follow each other where the tree allows, so
/// that the processor can foresee their loops and overlap their work.
struct SmallPanels {
  struct Run {
    PanelShape shape;
    Index count;
  };
  /// A place in each of the lists that run through the panels.
  struct Cursor {
    Index run = 0;
    Index unknown = 0;
    Index cell = 0;
    Index row = 0;
    Index target = 0;

    void advance(PanelShape shape, Index count) {
      unknown += count * shape.width;
      cell += count * shape.cells();
      row += count * shape.below;
      target += count * shape.targets();
    }
  };

  SmallPanels(const ReducedSystem& system, const PanelSplit& split, Context& context);

  /// The large panels' unknowns follow from here on, and so do their cells: a pivot and its size
  /// for each, and then one for each entry of `remainder`.
  [[nodiscard]] const Cursor& end() const { return branchStart.back(); }
  [[nodiscard]] Index remainderCell() const {
    return end().cell + 2 * (sizeOf(nodes) - end().unknown);
  }

  [[nodiscard]] Index cells() const { return remainderCell() + sizeOf(remainder.index); }

  Indices nodes;  ///< Of each unknown.
  Array<Run> runs;
  Array<Cursor> branchStart;
  Array<Span> stages;         ///< Of branches.
  Indices rows;               ///< The unknown of each row below a panel.
  Indices cellOfNode;         ///< Of its pivot, or kNone for a long first pivot.
  Indices cellOfEntry;        ///< Likewise, for each entry of the system.
  Array<Span> mappedEntries;  ///< Pieces of that list which have any cell.
  Indices targets;    ///< The cell, or the slot after the cells, for each entry of each update.
  Pattern remainder;  ///< Below the diagonal of the matrix that is left, by columns.

  Sharing cellSharing;
  Sharing rowSharing;
  Indices forwardRows;  ///< `rows`, with slots that follow the unknowns. Empty if there are none.

 private:
  void share(Team& team);
};

}  // namespace coneprog
