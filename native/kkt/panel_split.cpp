// Which panels of the augmented matrix are small.
#include <algorithm>
#include <utility>

#include "kkt/small_panels.hpp"

namespace coneprog {
namespace {

// A small panel has at most so many rows below for each of its columns. Beyond that, its list of
// targets costs more than it saves.
constexpr Index kMostRowsPerColumn = 24;

bool isSmall(Index width, Index below) {
  return below <= kMostRowsPerColumn * width && width + below <= kMostSmallRows;
}

class Splitter {
 public:
  Splitter(const Elimination& elimination, const Symbolic& symbolic)
      : elimination_(elimination),
        blocks_(elimination.blocks()),
        symbolic_(symbolic),
        first_(symbolic.firstColumn),
        count_(symbolic.rows.size()),
        position_(inverseOf(symbolic.order)),
        nodeAt_(symbolic.order),
        supernodeOf_(position_.size()),
        isLarge_(count_, false),
        panelOf_(position_.size(), kNone) {
    for (Index& node : nodeAt_) node = elimination.kept()[node];
    for (Index s = 0; s < count_; ++s)
      std::fill(supernodeOf_.begin() + first_[s], supernodeOf_.begin() + first_[s + 1], s);
  }

  PanelSplit run() && {
    const Pattern children = listShortBlocks();
    reserveEach(children.index.size() + position_.size() + 1, split_.nodes.start, split_.width,
                split_.parent);
    Index entries = 0;
    for (const Index b : children.index) entries += blocks_.list[b].count + blocks_.list[b].length;
    split_.nodes.index.reserve(static_cast<std::size_t>(entries) + position_.size() * kStrip);
    for (Index s = 0; s <= count_; ++s) {
      for (Index k = children.start[s]; k < children.start[s + 1]; ++k)
        addBlock(blocks_.list[children.index[k]]);
      if (s < count_) addSupernode(s);
    }
    for (Index& parent : split_.parent) parent = parent == kNone ? kNone : panelOf_[parent];
    listLarge();
    return std::move(split_);
  }

 private:
  /// By the supernode of their earliest row. Those with no row come last.
  Pattern listShortBlocks() {
    Indices parent(blocks_.list.size(), count_);
    split_.isLongBlock.resize(parent.size());
    for (Index b = 0; b < sizeOf(parent); ++b) {
      const TermBlock& block = blocks_.list[b];
      Index earliest = sizeOf(position_);
      for (Index i = 0; i < block.length; ++i)
        earliest = std::min(earliest, position_[blocks_.members[block.members + i]]);
      if (block.length > 0) parent[b] = supernodeOf_[earliest];
      if (!block.dense && isSmall(block.count, block.length)) continue;
      split_.isLongBlock[b] = true;
      isLarge_[parent[b]] = true;
    }
    Pattern children;
    children.start = sortIntoBuckets(
        count_ + 1,
        [&](const auto& put) {
          for (Index b = 0; b < sizeOf(parent); ++b) {
            if (!split_.isLongBlock[b])
              put(parent[b], [&](Index place) { children.index[place] = b; });
          }
        },
        [&](Index count) { children.index.resize(count); });
    return children;
  }

  /// Ends a panel, whose parent is for now given by the position of its first row below.
  void endPanel(Index width, Index firstRow) {
    split_.nodes.endList();
    split_.width.push_back(width);
    split_.parent.push_back(firstRow);
  }

  void addBlock(const TermBlock& block) {
    Indices& nodes = split_.nodes.index;
    for (Index t = 0; t < block.count; ++t)
      nodes.push_back(elimination_.firstNodes()[block.firstTerm + t]);
    const std::size_t begin = nodes.size();
    for (Index i = 0; i < block.length; ++i) {  // Sorts by insertion.
      const Index row = position_[blocks_.members[block.members + i]];
      std::size_t place = nodes.size();
      nodes.push_back(row);
      for (; place > begin && nodes[place - 1] > row; --place) nodes[place] = nodes[place - 1];
      nodes[place] = row;
    }
    endPanel(block.count, block.length > 0 ? nodes[begin] : kNone);
    for (std::size_t k = begin; k < nodes.size(); ++k) nodes[k] = nodeAt_[nodes[k]];
  }

  void addSupernode(Index s) {
    const Index* rows = symbolic_.rows.index.data() + symbolic_.rows.start[s];
    const Index height = symbolic_.rows.length(s);
    const Index columns = first_[s + 1] - first_[s];
    if (isLarge_[s] || !isSmall(columns, height - columns)) {
      isLarge_[s] = true;
      if (height > columns) isLarge_[supernodeOf_[rows[columns]]] = true;
      return;
    }
    for (Index done = 0; done < columns; done += kStrip) {
      const Index width = std::min(kStrip, columns - done);
      std::fill_n(panelOf_.begin() + first_[s] + done, width, sizeOf(split_.width));
      for (Index i = done; i < height; ++i) split_.nodes.index.push_back(nodeAt_[rows[i]]);
      endPanel(width, done + width < height ? rows[done + width] : kNone);
    }
  }

  void listLarge() {
    Symbolic& large = split_.large;
    Indices& number = position_;
    std::size_t rows = 0;
    large.firstColumn = {0};
    for (Index s = 0; s < count_; ++s) {
      if (!isLarge_[s]) continue;
      for (Index k = first_[s]; k < first_[s + 1]; ++k) {
        number[k] = sizeOf(large.order);
        large.order.push_back(symbolic_.order[k]);
        split_.largeNodes.push_back(nodeAt_[k]);
      }
      large.firstColumn.push_back(sizeOf(large.order));
      rows += symbolic_.rows.length(s);
    }
    large.rows.index.reserve(rows);
    for (Index s = 0; s < count_; ++s) {
      if (!isLarge_[s]) continue;
      for (Index k = symbolic_.rows.start[s]; k < symbolic_.rows.start[s + 1]; ++k)
        large.rows.index.push_back(number[symbolic_.rows.index[k]]);
      large.rows.endList();
    }
  }

  const Elimination& elimination_;
  const TermBlocks& blocks_;
  const Symbolic& symbolic_;
  const Indices& first_;
  Index count_;
  Indices position_;  // In the order, of each unknown of the Elimination.
  Indices nodeAt_;    // By position, as are supernodeOf_ and panelOf_.
  Indices supernodeOf_;
  Array<char> isLarge_;
  Indices panelOf_;
  PanelSplit split_;
};

}  // namespace

PanelSplit splitPanels(const Elimination& elimination, const Symbolic& symbolic) {
  return Splitter(elimination, symbolic).run();
}

}  // namespace coneprog
