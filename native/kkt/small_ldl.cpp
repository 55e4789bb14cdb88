#include "kkt/small_ldl.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kkt/edges.hpp"
#include "linalg/pivots.hpp"
#include "linalg/vectors.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {
namespace {

using Cursor = SmallPanels::Cursor;

/// Calls kernel(width, below). Both are compile-time constants, unless there are many rows below.
template <class Kernel>
void withShape(PanelShape shape, const Kernel& kernel) {
  withWidth(shape.width, [&](auto width) {
    if (shape.below == 0 || shape.below > kStrip) return kernel(width, shape.below);
    withWidth(shape.below, [&](auto below) { kernel(width, below); });
  });
}

/// Factors one panel, and subtracts its update from the cells that `target` lists. Returns the sum
/// of each pivot times its inverse.
template <Index Width, class Below>
double factorPanel(double* __restrict panel, Below below, const double* signs, bool mayBeIndefinite,
                   const Index* target, double* __restrict cells) {
  std::array<double, Width> inverse{};
  std::array<double, Width> u{};  // The row at hand of L D.
  const auto finishRow = [&](double* row, Index length) {
    for (Index c = 0; c < length; ++c) {
      u[c] = row[c];
      for (Index k = 0; k < c; ++k) u[c] -= u[k] * panel[c * Width + k];
      row[c] = u[c] * inverse[c];
    }
  };
  double check = 0;
  for (Index c = 0; c < Width; ++c) {
    double* row = panel + c * Width;
    finishRow(row, c);
    double pivot = row[c];
    double noise = row[c + 1];
    for (Index k = 0; k < c; ++k) pivot -= u[k] * row[k], noise += std::abs(u[k] * row[k]);
    pivot = safePivot(pivot, signs[c], noise, mayBeIndefinite);
    row[c] = inverse[c] = 1 / pivot;
    check += pivot * inverse[c];
  }
  double* rows = panel + PanelShape{Width, 0}.cells();
  for (Index a = 0; a < below; ++a) {
    double* row = rows + a * Width;
    finishRow(row, Width);
    for (Index b = 0; b < a; ++b) {
      double sum = u[0] * rows[b * Width];
      for (Index c = 1; c < Width; ++c) sum += u[c] * rows[b * Width + c];
      cells[*target++] -= sum;
    }
    double sum = u[0] * row[0];
    double size = std::abs(sum);
    for (Index c = 1; c < Width; ++c) sum += u[c] * row[c], size += std::abs(u[c] * row[c]);
    double* pivot = cells + *target++;
    pivot[0] -= sum;
    pivot[1] += size;
  }
  return check;
}

template <class T>
T* entryOf(T* y, Index i, Index stride) {
  return y + static_cast<std::ptrdiff_t>(i) * stride;
}

template <class T, Index Width, class Below>
void forwardPanel(const double* __restrict panel, Below below, const Index* rows, double* own,
                  double* y) {
  std::array<T, Width> x{};
  for (Index c = 0; c < Width; ++c) {
    x[c] = load<T>(own + c * kWidth<T>);
    for (Index k = 0; k < c; ++k) x[c] -= panel[c * Width + k] * x[k];
    store(own + c * kWidth<T>, x[c] * panel[c * Width + c]);
  }
  const double* l = panel + PanelShape{Width, 0}.cells();
  for (Index a = 0; a < below; ++a, l += Width) {
    T sum = l[0] * x[0];
    for (Index c = 1; c < Width; ++c) sum += l[c] * x[c];
    double* to = entryOf(y, rows[a], kWidth<T>);
    store(to, load<T>(to) - sum);
  }
}

/// The nearest rows go last, since they are the last to be known.
template <class T, Index Width, class Below>
void backwardPanel(const double* __restrict panel, Below below, const Index* rows, double* own,
                   const double* y) {
  std::array<T, Width> x{};
  for (Index c = 0; c < Width; ++c) x[c] = load<T>(own + c * kWidth<T>);
  const double* l = panel + PanelShape{Width, 0}.cells();
  for (Index a = below - 1; a >= 0; --a) {
    const T known = load<T>(entryOf(y, rows[a], kWidth<T>));
    for (Index c = 0; c < Width; ++c) x[c] -= l[a * Width + c] * known;
  }
  for (Index c = Width - 1; c >= 0; --c) {
    for (Index k = Width - 1; k > c; --k) x[c] -= panel[k * Width + c] * x[k];
    store(own + c * kWidth<T>, x[c]);
  }
}

/// Calls visit(width, below, cursor) for each panel of some branches, from the leaves up.
template <class Visit>
void forEachPanel(const SmallPanels& panels, Span branches, const Visit& visit) {
  vectorised([&] {
    const Visit local = visit;
    const Index end = panels.branchStart[branches.end].run;
    for (Cursor at = panels.branchStart[branches.begin]; at.run < end; ++at.run) {
      const SmallPanels::Run run = panels.runs[at.run];
      withShape(run.shape, [&](auto width, auto below) {
        for (Index k = 0; k < run.count; ++k, at.advance({width, below}, 1))
          local(width, below, at);
      });
    }
  });
}

/// Runs work(branches) on each part, stage after stage, and adds up the slots, which follow the
/// `places` of `numbers`. Returns the sum of the results.
template <class T, class Work>
double runShared(const Sharing& sharing, double* numbers, Index places, Team& team,
                 const Work& work) {
  double* slots = entryOf(numbers, places, kWidth<T>);
  double total = 0;
  for (const Span stage : sharing.stages) {
    const Sharing::Part* parts = &sharing.parts[stage.begin];
    total += team.sum(stage.size(), [&](Index task) {
      std::fill(entryOf(slots, parts[task].slots.begin, kWidth<T>),
                entryOf(slots, parts[task].slots.end, kWidth<T>), 0.0);
      return work(parts[task].branches);
    });
    for (Index k = parts[0].slots.begin; k < parts[stage.size() - 1].slots.end; ++k) {
      double* to = entryOf(numbers, sharing.spills[k], kWidth<T>);
      store(to, load<T>(to) + load<T>(entryOf(slots, k, kWidth<T>)));
    }
  }
  return total;
}

}  // namespace

SmallLdl::SmallLdl(const ReducedSystem& system, const PanelSplit& split, Context& context)
    : panels_(system, split, context),
      signs_(panels_.nodes.size()),
      cells_(zeros(panels_.cellSharing.spills.size() + panels_.cells())) {
  for (Index k = 0; k < sizeOf(signs_); ++k) signs_[k] = pivotSign(system, panels_.nodes[k]);
}

void SmallLdl::load(const ReducedSystem& system, Team& team) {
  double* cells = cells_.data();
  team.split(panels_.cells(),
             [&](Span span) { std::fill(cells + span.begin, cells + span.end, 0.0); });
  team.run(sizeOf(panels_.mappedEntries), [&](Index task, int) {
    const Index* cell = panels_.cellOfEntry.data();
    const double* entries = system.entries.data();
    const Span piece = panels_.mappedEntries[task];
    for (Index k = piece.begin; k < piece.end; ++k) {
      if (cell[k] != kNone) cells[cell[k]] = entries[k];
    }
  });
  const auto setPivot = [cells, cell = panels_.cellOfNode.data()](Index node, double pivot) {
    if (cell[node] == kNone) return;
    cells[cell[node]] = pivot;
    cells[cell[node] + 1] = std::abs(pivot);
  };
  forEachIndex(team, system.nodes(),
               [setPivot, diagonal = system.diagonal.data(), columns = system.columns](Index node) {
                 setPivot(node, node < columns ? diagonal[node] : -diagonal[node]);
               });
  for (Index node = system.nodes(); node < nodesWithExtras(system); ++node)
    setPivot(node, pivotSign(system, node));
}

bool SmallLdl::factor(const ReducedSystem& system, Team& team) {
  load(system, team);
  const auto factorBranches = [&](Span branches) {
    double check = 0;
    forEachPanel(
        panels_, branches,
        [&check, cells = cells_.data(), signs = signs_.data(), targets = panels_.targets.data(),
         mayBeIndefinite = !system.couplings.empty()](auto width, auto below, const Cursor& at) {
          check += factorPanel<width>(cells + at.cell, below, signs + at.unknown, mayBeIndefinite,
                                      targets + at.target, cells);
        });
    return check;
  };
  return std::isfinite(
      runShared<double>(panels_.cellSharing, cells_.data(), panels_.cells(), team, factorBranches));
}

LdlInput SmallLdl::remainder() const {
  return {cells_.data() + panels_.end().cell,
          {&panels_.remainder, cells_.data() + panels_.remainderCell()},
          {}};
}

template <class T>
void SmallLdl::forward(double* y, Team& team) const {
  const Indices& rows = panels_.forwardRows.empty() ? panels_.rows : panels_.forwardRows;
  runShared<T>(panels_.rowSharing, y, sizeOf(panels_.nodes), team, [&](Span branches) {
    forEachPanel(
        panels_, branches,
        [y, cells = cells_.data(), rows = rows.data()](auto width, auto below, const Cursor& at) {
          forwardPanel<T, width>(cells + at.cell, below, rows + at.row,
                                 entryOf(y, at.unknown, kWidth<T>), y);
        });
    return 0.0;
  });
}

template <class T>
void SmallLdl::backward(double* y, Team& team) const {
  const auto solveBranch = [&](Index branch) {
    const double* cells = cells_.data();
    const Index* rows = panels_.rows.data();
    const Index begin = panels_.branchStart[branch].run;
    for (Cursor at = panels_.branchStart[branch + 1]; at.run > begin;) {
      const SmallPanels::Run run = panels_.runs[--at.run];
      withShape(run.shape, [&](auto width, auto below) {
        for (Index k = 0; k < run.count; ++k) {
          at.advance({width, below}, -1);
          backwardPanel<T, width>(cells + at.cell, below, rows + at.row,
                                  entryOf(y, at.unknown, kWidth<T>), y);
        }
      });
    }
  };
  for (auto stage = panels_.stages.rbegin(); stage != panels_.stages.rend(); ++stage) {
    team.run(stage->size(),
             [&](Index task, int) { vectorised([&] { solveBranch(stage->begin + task); }); });
  }
}

template void SmallLdl::forward<double>(double*, Team&) const;
template void SmallLdl::forward<Pair>(double*, Team&) const;
template void SmallLdl::backward<double>(double*, Team&) const;
template void SmallLdl::backward<Pair>(double*, Team&) const;

}  // namespace coneprog
