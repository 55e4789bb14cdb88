#include "kkt/small_panels.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "kkt/edges.hpp"
#include "linalg/branches.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {
namespace {

using Cursor = SmallPanels::Cursor;

class Builder {
 public:
  Builder(SmallPanels& panels, const ReducedSystem& system, const PanelSplit& split)
      : panels_(panels), system_(system), split_(split), starts_(split.width.size()) {}

  void build(MemoryBudget& memory) {
    measure(memory);
    schedule();
    number();
    mapEntries();
    findRemainder(memory);
    inheritTargets();
  }

 private:
  /// A panel whose parent is large, and one of its rows below.
  struct Membership {
    Index panel;
    Index row;
  };

  [[nodiscard]] PanelShape shapeOf(Index p) const {
    return {split_.width[p], split_.nodes.length(p) - split_.width[p]};
  }
  [[nodiscard]] const Index* rowsOf(Index p) const { return panels_.rows.data() + starts_[p].row; }

  void measure(MemoryBudget& memory) {
    double cells = 2.0 * sizeOf(split_.largeNodes);
    double targets = 0;
    work_.resize(starts_.size());
    for (Index p = 0; p < sizeOf(starts_); ++p) {
      cells += work_[p] = shapeOf(p).cells();
      targets += shapeOf(p).targets();
    }
    requireIndexable(cells + 2 * targets + sizeOf(system_.entries), "the factor");
    memory.spend(
        cells * sizeof(double) +
            (targets + sizeOf(system_.entries) + 2.0 * sizeOf(split_.nodes.index)) * sizeof(Index),
        "the factor");
  }

  /// Within a branch, takes all the panels of one shape that are ready, or become so meanwhile,
  /// and then turns to the shape that has waited longest.
  void schedule() {
    const Indices& parent = split_.parent;
    Branches branches = cutIntoBranches(work_, parent);
    panels_.stages = std::move(branches.stages);
    sequence_.reserve(parent.size());
    // Twice the children to come, and one more from when the panel's own branch has begun.
    Indices waitingFor(parent.size(), 0);
    Indices next(parent.size());
    struct Queue {
      Index first = kNone;
      Index last = kNone;
    };
    std::array<Queue, kStrip*(kMostSmallRows + 1)> queues;
    Indices turns;
    const auto enqueue = [&](Index p) {
      const Index key = shapeOf(p).below * kStrip + shapeOf(p).width - 1;
      Queue& queue = queues[key];
      if (queue.first == kNone) turns.push_back(key);
      (queue.first == kNone ? queue.first : next[queue.last]) = p;
      next[queue.last = p] = kNone;
    };
    Cursor at;
    panels_.branchStart.push_back(at);
    for (Index b = 0; b + 1 < sizeOf(branches.start); ++b) {
      for (Index k = branches.start[b]; k < branches.start[b + 1]; ++k) {
        const Index p = branches.sequence[k];
        if (waitingFor[p] == 0) enqueue(p);
        if (parent[p] != kNone) waitingFor[parent[p]] += 2;
        waitingFor[p] += 1;
      }
      for (std::size_t turn = 0; turn < turns.size(); ++turn) {
        Queue& queue = queues[turns[turn]];
        SmallPanels::Run run{shapeOf(queue.first), 0};
        for (; queue.first != kNone; queue.first = next[queue.first], ++run.count) {
          const Index p = queue.first;
          sequence_.push_back(p);
          starts_[p] = at;
          at.advance(run.shape, 1);
          if (parent[p] != kNone && (waitingFor[parent[p]] -= 2) == 1) enqueue(parent[p]);
        }
        panels_.runs.push_back(run);
        ++at.run;
      }
      turns.clear();
      panels_.branchStart.push_back(at);
    }
  }

  void number() {
    const Cursor end = panels_.end();
    const Index unknowns = end.unknown + sizeOf(split_.largeNodes);
    panels_.nodes.resize(unknowns);
    panels_.rows.resize(end.row);
    panelOf_.resize(end.unknown);
    panels_.cellOfNode = position_ = Indices(nodesWithExtras(system_), kNone);
    const auto place = [&](Index node, Index unknown, Index cell) {
      position_[panels_.nodes[unknown] = node] = unknown;
      panels_.cellOfNode[node] = cell;
    };
    for (Index k = 0; k < sizeOf(split_.largeNodes); ++k)
      place(split_.largeNodes[k], end.unknown + k, end.cell + 2 * k);
    for (Index p = sizeOf(starts_) - 1; p >= 0; --p) {
      const PanelShape shape = shapeOf(p);
      const Cursor& at = starts_[p];
      const Index* nodes = split_.nodes.index.data() + split_.nodes.start[p];
      for (Index c = 0; c < shape.width; ++c) {
        place(nodes[c], at.unknown + c, at.cell + shape.cellOf(c, c));
        panelOf_[at.unknown + c] = p;
      }
      for (Index i = 0; i < shape.below; ++i)
        panels_.rows[at.row + i] = position_[nodes[shape.width + i]];
    }
  }

  /// Where `unknown` is among a panel's rows, its own included. It is not before `from`.
  [[nodiscard]] Index rowIn(Index p, Index unknown, Index from = 0) const {
    const Index width = split_.width[p];
    if (unknown < starts_[p].unknown + width) return unknown - starts_[p].unknown;
    Index i = std::max(from - width, 0);
    for (const Index* rows = rowsOf(p); rows[i] != unknown;) ++i;
    return width + i;
  }

  /// Entries in a small panel get their cells. Those between large unknowns are listed by column.
  void mapEntries() {
    const Index small = panels_.end().unknown;
    panels_.cellOfEntry.assign(system_.entries.size(), kNone);
    bool hasLinks = false;
    forEachEdge(system_, [&](Index a, Index b, Index entry) {
      const Index column = std::min(position_[a], position_[b]);
      const Index row = std::max(position_[a], position_[b]);
      hasLinks = hasLinks || column >= small;
      if (column == kNone || column >= small) return;
      const Index p = panelOf_[column];
      panels_.cellOfEntry[entry] =
          starts_[p].cell + shapeOf(p).cellOf(rowIn(p, row), column - starts_[p].unknown);
    });
    linkStart_ = sortIntoBuckets(
        sizeOf(split_.largeNodes),
        [&](const auto& put) {
          if (!hasLinks) return;
          forEachEdge(system_, [&](Index a, Index b, Index entry) {
            const Index column = std::min(position_[a], position_[b]) - small;
            const Index row = std::max(position_[a], position_[b]) - small;
            if (column >= 0) put(column, [&](Index place) { links_[place] = {row, entry}; });
          });
        },
        [&](Index count) { links_.resize(count); });
  }

  /// Finds its pattern, and with that the targets of the panels that have no small parent.
  void findRemainder(MemoryBudget& memory) {
    const Index small = panels_.end().unknown;
    const Index size = sizeOf(split_.largeNodes);
    panels_.targets = zeros<Index>(panels_.end().target);
    if (size == 0) return;
    Array<Membership> memberships;
    const Indices membershipStart = sortIntoBuckets(
        size,
        [&](const auto& put) {
          for (const Index p : sequence_) {
            for (Index i = 0; split_.parent[p] == kNone && i < shapeOf(p).below; ++i)
              put(rowsOf(p)[i] - small, [&](Index place) { memberships[place] = {p, i}; });
          }
        },
        [&](Index count) { memberships.resize(count); });

    Pattern& remainder = panels_.remainder;
    remainder.start.reserve(size + 1);
    remainder.index.reserve(links_.size() + memberships.size());  // A guess.
    Index cells = panels_.remainderCell();
    Indices cellOfRow(size, kNone);
    const auto add = [&](Index row) {
      remainder.index.push_back(row);
      return cellOfRow[row] = cells++;
    };
    DeadlinePoll poll;
    for (Index j = 0; j < size; ++j) {
      const Index firstCell = cells;
      poll.checkAfter(1 + linkStart_[j + 1] - linkStart_[j] + membershipStart[j + 1] -
                      membershipStart[j]);
      for (Index k = linkStart_[j]; k < linkStart_[j + 1]; ++k)
        panels_.cellOfEntry[links_[k].second] = add(links_[k].first);
      for (Index k = membershipStart[j]; k < membershipStart[j + 1]; ++k) {
        const auto [p, b] = memberships[k];
        const Index* rows = rowsOf(p);
        const Index below = shapeOf(p).below;
        Index* target = &panels_.targets[starts_[p].target + b * (b + 1) / 2 + b];
        *target = panels_.end().cell + 2 * j;
        for (Index a = b + 1; a < below; ++a) {
          if (cellOfRow[rows[a] - small] < firstCell) add(rows[a] - small);
          target += a;
          *target = cellOfRow[rows[a] - small];
        }
      }
      remainder.endList();
    }
    memory.spend(sizeOf(remainder.index) * double{sizeof(double) + sizeof(Index)}, "the factor");
  }

  /// A panel's rows are among its parent's. So each entry of its update goes into the parent, or
  /// to where the parent's own goes.
  void inheritTargets() {
    DeadlinePoll poll;
    std::array<Index, kMostSmallRows> inParent{};
    for (Index p = sizeOf(starts_) - 1; p >= 0; --p) {
      const Index q = split_.parent[p];
      if (q == kNone) continue;
      const PanelShape shape = shapeOf(q);
      const Index below = shapeOf(p).below;
      const Index* rows = rowsOf(p);
      Index* target = &panels_.targets[starts_[p].target];
      poll.checkAfter(shapeOf(p).targets());
      Index inside = 0;  // How many of the rows are the parent's columns.
      for (Index a = 0, row = 0; a < below; ++a) {
        inParent[a] = row = rowIn(q, rows[a], row);
        inside += row < shape.width ? 1 : 0;
        const Index cell = starts_[q].cell + shape.cellOf(row, 0);
        for (Index b = 0; b < inside; ++b) *target++ = cell + inParent[b];
        const Index i = row - shape.width;
        const Index inherited = starts_[q].target + i * (i + 1) / 2 - shape.width;
        for (Index b = inside; b <= a; ++b) *target++ = panels_.targets[inherited + inParent[b]];
      }
    }
  }

  SmallPanels& panels_;
  const ReducedSystem& system_;
  const PanelSplit& split_;
  Array<Cursor> starts_;  // By panel of the split.
  Reals work_;
  Indices sequence_;
  Indices position_;  // The unknown of each node, or kNone for a long first pivot.
  Indices panelOf_;   // By unknown.
  Indices linkStart_;
  Array<std::pair<Index, Index>> links_;  // Row and source.
};

}  // namespace

SmallPanels::SmallPanels(const ReducedSystem& system, const PanelSplit& split,
                         MemoryBudget& memory) {
  Builder(*this, system, split).build(memory);
  share();
}

}  // namespace coneprog
