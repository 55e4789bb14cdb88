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
  Builder(SmallPanels& panels, const ReducedSystem& system, const PanelSplit& split,
          Context& context)
      : panels_(panels),
        system_(system),
        split_(split),
        context_(context),
        starts_(split.width.size()) {}

  void build() {
    measure();
    schedule();
    number();
    tabulateRemainder();
    mapEntries();
    panels_.targets = zeros<Index>(panels_.end().target);
    if (table_.empty() && !split_.largeNodes.empty()) findRemainder();
    context_.memory.spend(sizeOf(panels_.remainder.index) * double{sizeof(double) + sizeof(Index)},
                          "the factor");
    listMappedEntries();
    findTargets();
  }

 private:
  /// A panel whose parent is large, and one of its rows below.
  struct Membership {
    Index firstRow;
    Index firstTarget;
    Index row;
    Index below;
  };

  [[nodiscard]] PanelShape shapeOf(Index p) const {
    return {split_.width[p], split_.nodes.length(p) - split_.width[p]};
  }
  [[nodiscard]] const Index* rowsOf(Index p) const { return panels_.rows.data() + starts_[p].row; }

  void measure() {
    double cells = 2.0 * sizeOf(split_.largeNodes);
    double targets = 0;
    work_.resize(starts_.size());
    for (Index p = 0; p < sizeOf(starts_); ++p) {
      cells += work_[p] = shapeOf(p).cells();
      targets += shapeOf(p).targets();
    }
    requireIndexable(cells + 2 * targets + sizeOf(system_.entries), "the factor");
    context_.memory.spend(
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
    branchStart_ = std::move(branches.start);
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

  /// Likewise, by halving.
  [[nodiscard]] Index searchRow(Index p, Index unknown) const {
    const Index width = split_.width[p];
    if (unknown < starts_[p].unknown + width) return unknown - starts_[p].unknown;
    const Index* rows = rowsOf(p);
    Index i = 0;
    for (Index left = shapeOf(p).below; left > 1; left -= left / 2)
      i += rows[i + left / 2] <= unknown ? left / 2 : 0;
    return width + i;
  }

  /// Where it is small beside what goes into it, the remainder takes the pattern of its factor, and
  /// a table has the cell of each entry.
  void tabulateRemainder() {
    const double size = sizeOf(split_.largeNodes);
    if (size * size / 2 > static_cast<double>(panels_.end().target) + sizeOf(system_.entries))
      return;
    const Symbolic& large = split_.large;
    Pattern& remainder = panels_.remainder;
    table_ = zeros<Index>(placeInTable(sizeOf(split_.largeNodes), 0));
    remainder.start.reserve(split_.largeNodes.size() + 1);
    remainder.index.reserve(table_.size());
    const Index firstCell = panels_.remainderCell();
    DeadlinePoll poll;
    for (Index s = 0, j = 0; s < large.rows.size(); ++s) {
      for (Index own = large.rows.start[s]; j < large.firstColumn[s + 1]; ++j, ++own) {
        poll.checkAfter(large.rows.length(s));
        table_[placeInTable(j, j)] = panels_.end().cell + 2 * j;
        for (Index k = own + 1; k < large.rows.start[s + 1]; ++k) {
          table_[placeInTable(large.rows.index[k], j)] = firstCell + sizeOf(remainder.index);
          remainder.index.push_back(large.rows.index[k]);
        }
        remainder.endList();
      }
    }
  }

  static std::size_t placeInTable(std::size_t row, std::size_t column) {
    return row * (row + 1) / 2 + column;
  }

  /// All but those between large unknowns, if there is no table.
  void mapEntries() {
    panels_.cellOfEntry.assign(system_.entries.size(), kNone);
    forEachEdge(system_, context_.team,
                [this, cell = panels_.cellOfEntry.data(), position = position_.data(),
                 small = panels_.end().unknown](Index a, Index b, Index entry) {
                  const Index column = std::min(position[a], position[b]);
                  const Index row = std::max(position[a], position[b]);
                  if (column == kNone) return;
                  if (column < small) {
                    const Index p = panelOf_[column];
                    cell[entry] = starts_[p].cell +
                                  shapeOf(p).cellOf(searchRow(p, row), column - starts_[p].unknown);
                  } else if (!table_.empty()) {
                    cell[entry] = table_[placeInTable(row - small, column - small)];
                  }
                });
  }

  /// Without a table: finds its pattern column by column, and with that the cells of its entries,
  /// and the targets of the panels that have no small parent.
  void findRemainder() {
    const Index small = panels_.end().unknown;
    const Index size = sizeOf(split_.largeNodes);
    Array<Link> links;
    const Indices linkStart = sortIntoBuckets(
        size,
        [&](const auto& put) {
          forEachEdge(system_, [&](Index a, Index b, Index entry) {
            const Index column = std::min(position_[a], position_[b]) - small;
            const Index row = std::max(position_[a], position_[b]) - small;
            if (column >= 0) put(column, [&](Index place) { links[place] = {row, column, entry}; });
          });
        },
        [&](Index count) { links.resize(count); });
    Array<Membership> memberships;
    const Indices membershipStart = sortIntoBuckets(
        size,
        [&](const auto& put) {
          for (const Index p : sequence_) {
            if (split_.parent[p] != kNone) continue;
            const Index below = shapeOf(p).below;
            for (Index i = 0; i < below; ++i) {
              put(rowsOf(p)[i] - small, [&](Index place) {
                memberships[place] = {starts_[p].row, starts_[p].target, i, below};
              });
            }
          }
        },
        [&](Index count) { memberships.resize(count); });

    Pattern& remainder = panels_.remainder;
    remainder.start.reserve(size + 1);
    remainder.index.reserve(links.size() + memberships.size());  // A guess.
    Index cells = panels_.remainderCell();
    Indices cellOfRow(size, kNone);
    const auto add = [&](Index row) {
      remainder.index.push_back(row);
      return cellOfRow[row] = cells++;
    };
    DeadlinePoll poll;
    for (Index j = 0; j < size; ++j) {
      const Index firstCell = cells;
      poll.checkAfter(1 + linkStart[j + 1] - linkStart[j] + membershipStart[j + 1] -
                      membershipStart[j]);
      for (Index k = linkStart[j]; k < linkStart[j + 1]; ++k)
        panels_.cellOfEntry[links[k].source] = add(links[k].row);
      for (Index k = membershipStart[j]; k < membershipStart[j + 1]; ++k) {
        const auto [firstRow, firstTarget, b, below] = memberships[k];
        const Index* rows = &panels_.rows[firstRow];
        Index* target = &panels_.targets[firstTarget + b * (b + 1) / 2 + b];
        *target = panels_.end().cell + 2 * j;
        for (Index a = b + 1; a < below; ++a) {
          if (cellOfRow[rows[a] - small] < firstCell) add(rows[a] - small);
          target += a;
          *target = cellOfRow[rows[a] - small];
        }
      }
      remainder.endList();
    }
  }

  void listMappedEntries() {
    const Indices& cells = panels_.cellOfEntry;
    for (Index task = 0; task < Team::piecesOf(sizeOf(cells)); ++task) {
      const Span piece = Team::piece(task, sizeOf(cells));
      if (std::any_of(cells.begin() + piece.begin, cells.begin() + piece.end,
                      [](Index cell) { return cell != kNone; }))
        panels_.mappedEntries.push_back(piece);
    }
  }

  void findTargets() {
    const auto findInBranch = [&](Index branch) {
      if (branch > 0 && context_.deadline.passed()) return;
      for (Index k = branchStart_[branch + 1] - 1; k >= branchStart_[branch]; --k) {
        const Index p = sequence_[k];
        if (split_.parent[p] != kNone) {
          inheritTargets(p);
        } else if (!table_.empty()) {
          lookUpTargets(p);
        }
      }
    };
    for (auto stage = panels_.stages.rbegin(); stage != panels_.stages.rend(); ++stage) {
      context_.team.run(stage->size(), [&](Index task, int) { findInBranch(stage->begin + task); });
      context_.deadline.check();
    }
  }

  void lookUpTargets(Index p) {
    const Index small = panels_.end().unknown;
    const Index* rows = rowsOf(p);
    Index* target = panels_.targets.data() + starts_[p].target;
    for (Index a = 0, below = shapeOf(p).below; a < below; ++a) {
      const Index* cells = &table_[placeInTable(rows[a] - small, 0)];
      for (Index b = 0; b <= a; ++b) *target++ = cells[rows[b] - small];
    }
  }

  /// A panel's rows are among its parent's. So each entry of its update goes into the parent, or
  /// to where the parent's own goes.
  void inheritTargets(Index p) {
    const Index q = split_.parent[p];
    const PanelShape shape = shapeOf(q);
    const Cursor parent = starts_[q];
    const Index* rows = rowsOf(p);
    Index* targets = panels_.targets.data();
    Index* target = targets + starts_[p].target;
    std::array<Index, kMostSmallRows> inParent;
    Index inside = 0;  // How many of the rows are the parent's columns.
    for (Index a = 0, row = 0, below = shapeOf(p).below; a < below; ++a) {
      inParent[a] = row = rowIn(q, rows[a], row);
      inside += row < shape.width ? 1 : 0;
      const Index cell = parent.cell + shape.cellOf(row, 0);
      for (Index b = 0; b < inside; ++b) *target++ = cell + inParent[b];
      const Index i = row - shape.width;
      const Index inherited = parent.target + i * (i + 1) / 2 - shape.width;
      for (Index b = inside; b <= a; ++b) *target++ = targets[inherited + inParent[b]];
    }
  }

  SmallPanels& panels_;
  const ReducedSystem& system_;
  const PanelSplit& split_;
  Context& context_;
  Array<Cursor> starts_;  // By panel of the split.
  Reals work_;
  Indices sequence_;
  Indices branchStart_;  // In sequence_.
  Indices position_;     // The unknown of each node, or kNone for a long first pivot.
  Indices panelOf_;      // By unknown.
  Indices table_;
};

}  // namespace

SmallPanels::SmallPanels(const ReducedSystem& system, const PanelSplit& split, Context& context) {
  Builder(*this, system, split, context).build();
  share(context.team);
}

}  // namespace coneprog
