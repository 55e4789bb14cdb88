#include "linalg/panels.hpp"

#include <algorithm>
#include <utility>

#include "linalg/amalgamation.hpp"
#include "linalg/branches.hpp"
#include "support/memory_budget.hpp"

namespace coneprog {
namespace {

// Visiting a panel costs about as much as this many of its entries.
constexpr double kPanelOverhead = 12;
// Above the first stage, a panel this large is a task of its own in a factorisation: it can start
// on its early updates while its children are still being factored.
constexpr double kLeastOverlappedWork = 1000;
// A panel's updates are cut into at most this many partial sums, each of at least this many times
// the work of adding its block to the panel.
constexpr double kMostPartialSums = 32;
constexpr double kLeastPartialSumGain = 16;
// Those blocks may add this fraction to the factor's memory, or 8 MB if that is more.
constexpr double kSpareFraction = 0.25;
constexpr double kLeastSpareEntries = 1e6;

double workOf(const Panel& panel) { return kPanelOverhead + static_cast<double>(panel.entries()); }

void cutSupernodes(Panels& panels, const Indices& firstColumn, const Indices& rowStart) {
  panels.list.reserve(firstColumn.size());
  for (Index s = 0; s + 1 < sizeOf(firstColumn); ++s) {
    const Index columns = firstColumn[s + 1] - firstColumn[s];
    for (Index done = 0; done < columns; done += Panels::kMaxWidth) {
      panels.list.push_back({firstColumn[s] + done, std::min(Panels::kMaxWidth, columns - done),
                             rowStart[s + 1] - rowStart[s] - done, rowStart[s] + done, 0});
    }
  }
}

Indices findPanelOfColumns(const Panels& panels) {
  Indices panelOf(panels.size);
  for (Index p = 0; p < sizeOf(panels.list); ++p)
    std::fill_n(panelOf.begin() + panels.list[p].first, panels.list[p].width, p);
  return panelOf;
}

void listUpdates(Panels& panels, const Indices& panelOf) {
  panels.updateStart = sortIntoBuckets(
      sizeOf(panels.list),
      [&](const auto& put) {
        for (Index p = 0; p < sizeOf(panels.list); ++p) {
          const Panel& panel = panels.list[p];
          const Index* rows = &panels.rows[panel.rows];
          Index to = panel.width;
          while (to < panel.height) {
            const Index from = to;
            const Index target = panelOf[rows[from]];
            while (to < panel.height && panelOf[rows[to]] == target) ++to;
            put(target, [&](Index place) { panels.updates[place] = {p, from, to - from}; });
          }
        }
      },
      [&](Index count) { panels.updates.resize(count); });
}

Indices findParents(const Panels& panels) {
  const Indices panelOf = findPanelOfColumns(panels);
  Indices parent;
  parent.reserve(panels.list.size());
  for (const Panel& panel : panels.list)
    parent.push_back(panel.height > panel.width ? panelOf[panels.rows[panel.rows + panel.width]]
                                                : kNone);
  return parent;
}

/// Returns the panels, branch after branch.
Indices findBranches(Panels& panels) {
  Reals work(panels.list.size());
  std::transform(panels.list.begin(), panels.list.end(), work.begin(), workOf);
  Branches branches = cutIntoBranches(work, findParents(panels));
  for (Index b = 0; b + 1 < sizeOf(branches.start); ++b)
    panels.branches.push_back({{branches.start[b], branches.start[b + 1]}, {}});
  panels.leafPanels = branches.leafItems;
  panels.stages = std::move(branches.stages);
  return std::move(branches.sequence);
}

/// Stores the panels, their rows and their numbers in the given sequence.
void layOut(Panels& panels, const Indices& sequence) {
  Array<Panel> list;
  Indices rows;
  double rowCount = 0;
  for (const Panel& panel : panels.list) rowCount += panel.height;
  requireIndexable(rowCount + panels.size, "the factor");
  list.reserve(sequence.size());
  rows.reserve(static_cast<std::size_t>(rowCount));
  for (const Index p : sequence) {
    const Panel& panel = panels.list[p];
    list.push_back({panel.first, panel.width, panel.height, sizeOf(rows), panels.entries});
    const auto from = panels.rows.begin() + panel.rows;
    rows.insert(rows.end(), from, from + panel.height);
    panels.entries += panel.entries();
    panels.maxHeight = std::max(panels.maxHeight, panel.height);
    panels.maxWidth = std::max(panels.maxWidth, panel.width);
  }
  panels.list = std::move(list);
  panels.rows = std::move(rows);
}

/// Where thousands of narrow panels update one, as under a model's few dense rows, gives all but
/// the last part of those updates to tasks of their own, until the factor has `mostEntries`.
Span planPartialSums(Panels& panels, Index p, double mostEntries) {
  const auto narrowWork = [&](Index u) {
    const PanelUpdate& update = panels.updates[u];
    const Panel& source = panels.list[update.source];
    const double entries = static_cast<double>(source.height - update.from) * update.count;
    return source.width <= kStrip ? kPanelOverhead + entries : 0;
  };
  const Span updates{panels.updateStart[p], panels.updateStart[p + 1]};
  double left = 0;
  for (Index u = updates.begin; u < updates.end; ++u) left += narrowWork(u);
  const Panel& panel = panels.list[p];
  const double part =
      std::max({left / kMostPartialSums, kLeastPartialSumGain * workOf(panel), kLeastBranchWork});

  const Index first = sizeOf(panels.partialSums);
  const std::ptrdiff_t block = panel.entries() + panel.width;
  Index u = updates.begin;
  while (left - part > part / 2 && static_cast<double>(panels.entries + block) <= mostEntries) {
    const Index begin = u;
    const double rest = left - part;
    while (left > rest) left -= narrowWork(u++);
    panels.factorTasks.push_back({{}, {}, sizeOf(panels.partialSums)});
    panels.partialSums.push_back({p, {begin, u}, panels.entries});
    panels.entries += block;
  }
  return {first, sizeOf(panels.partialSums)};
}

void planFactorisation(Panels& panels) {
  const auto entries = static_cast<double>(panels.entries);
  const double mostEntries = entries + std::max(kSpareFraction * entries, kLeastSpareEntries);
  for (const Branch& branch : panels.branches) {
    for (Index p = branch.panels.begin; p < branch.panels.end; ++p) {
      const bool isUpper = p >= panels.leafPanels;
      const Span sums = isUpper ? planPartialSums(panels, p, mostEntries) : Span();
      const bool overlaps = isUpper && workOf(panels.list[p]) >= kLeastOverlappedWork;
      if (p == branch.panels.begin || overlaps || sums.size() > 0)
        panels.factorTasks.push_back({{p, p}, sums});
      ++panels.factorTasks.back().panels.end;
    }
  }
}

void assignSlots(Panels& panels, const Indices& panelOf) {
  panels.forwardRows = panels.rows;
  Indices slotOf(panels.size, kNone);
  for (Branch& branch : panels.branches) {
    branch.slots.begin = sizeOf(panels.spillRows);
    for (Index p = branch.panels.begin; p < branch.panels.end; ++p) {
      const Panel& panel = panels.list[p];
      for (Index e = panel.rows + panel.height - 1; panelOf[panels.rows[e]] >= branch.panels.end;
           --e) {
        const Index row = panels.rows[e];
        if (slotOf[row] < branch.slots.begin) {
          slotOf[row] = sizeOf(panels.spillRows);
          panels.spillRows.push_back(row);
        }
        panels.forwardRows[e] = panels.size + slotOf[row];
      }
    }
    branch.slots.end = sizeOf(panels.spillRows);
  }
}

}  // namespace

Panels::Panels(Symbolic symbolic) : size(sizeOf(symbolic.order)) {
  mergeSiblings(symbolic);
  rows = std::move(symbolic.rows.index);
  cutSupernodes(*this, symbolic.firstColumn, symbolic.rows.start);
  layOut(*this, findBranches(*this));
  const Indices panelOf = findPanelOfColumns(*this);
  listUpdates(*this, panelOf);
  planFactorisation(*this);
  assignSlots(*this, panelOf);
}

}  // namespace coneprog
