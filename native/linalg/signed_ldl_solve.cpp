// The triangular solves of SignedLdl.
#include <algorithm>
#include <array>

#include "linalg/signed_ldl.hpp"

namespace coneprog {
namespace {

// A task's part of one panel has at least this many entries: about ten microseconds of work.
constexpr double kLeastTaskEntries = 2e4;
// With more tasks than this, each would read only short pieces of the columns.
constexpr double kMostTasksPerPanel = 8;

/// How many tasks can share the rows below a panel's own.
Index tasksFor(const Panel& panel) {
  const double entries = static_cast<double>(panel.height - panel.width) * panel.width;
  if (panel.width < kMostTasksPerPanel * kStrip) return 1;
  return 2 * static_cast<Index>(std::min(entries / kLeastTaskEntries, kMostTasksPerPanel) / 2);
}

/// The k-th of `count` parts of [0, length), cut at multiples of kStrip.
Span partOf(Index length, Index k, Index count) {
  const auto cut = [&](Index at) {
    return at == count ? length : length / count * at / kStrip * kStrip;
  };
  return {cut(k), cut(k + 1)};
}

/// One step of forward substitution with `Width` columns, which start at their diagonal.
/// at(i) is the unknown of their i-th row.
template <Index Width, class At>
void pushStrip(const double* l, std::ptrdiff_t stride, Index height, const At& at) {
  std::array<double, Width> x{};
  for (Index c = 0; c < Width; ++c) {
    x[c] = at(c);
    for (Index k = 0; k < c; ++k) x[c] -= l[c + k * stride] * x[k];
    at(c) = x[c];
  }
  for (Index i = Width; i < height; ++i) {
    double sum = l[i] * x[0];
    for (Index c = 1; c < Width; ++c) sum += l[i + c * stride] * x[c];
    at(i) -= sum;
  }
}

/// Finishes back substitution in a strip, given each column's sum over the rows below it.
template <Index Width>
void finishStrip(const double* l, std::ptrdiff_t stride, const double* inverseD,
                 const std::array<double, Width>& sum, double* x) {
  for (Index c = Width - 1; c >= 0; --c) {
    double value = x[c] * inverseD[c] - sum[c];
    for (Index i = c + 1; i < Width; ++i) value -= l[i + c * stride] * x[i];
    x[c] = value;
  }
}

template <Index Width>
void pullDenseStrip(const double* l, std::ptrdiff_t stride, Index height, const double* inverseD,
                    double* x) {
  std::array<Lanes, Width> lanes{};
  Index i = Width;
  for (; i + kLanes <= height; i += kLanes) {
    for (Index c = 0; c < Width; ++c)
      lanes[c] += load<Lanes>(l + i + c * stride) * load<Lanes>(x + i);
  }
  std::array<double, Width> sum{};
  for (Index c = 0; c < Width; ++c) sum[c] = sumOf(lanes[c]);
  for (; i < height; ++i) {
    for (Index c = 0; c < Width; ++c) sum[c] += l[i + c * stride] * x[i];
  }
  finishStrip<Width>(l, stride, inverseD, sum, x);
}

/// Forward substitution with a panel's columns, on the first `height` of its rows, gathered in x.
void pushDense(const Panel& panel, const double* l, Index height, double* __restrict x) {
  const std::ptrdiff_t stride = panel.height;
  for (Index k = 0; k < panel.width; k += kStrip) {
    withWidth(panel.width - k, [&](auto width) {
      pushStrip<width>(l + k * stride + k, stride, height - k,
                       [&](Index i) -> double& { return x[k + i]; });
    });
  }
}

/// Back substitution, likewise.
void pullDense(const Panel& panel, const double* l, Index height, const double* inverseD,
               double* __restrict x) {
  const std::ptrdiff_t stride = panel.height;
  for (Index k = (panel.width - 1) / kStrip * kStrip; k >= 0; k -= kStrip) {
    withWidth(panel.width - k, [&](auto width) {
      pullDenseStrip<width>(l + k * stride + k, stride, height - k, inverseD + k, x + k);
    });
  }
}

}  // namespace

inline void SignedLdl::forward(const Panel& panel, double* x, double* column) const {
  const double* l = &factor_.l[panel.values];
  const Index* rows = &panels_.forwardRows[panel.rows];
  const std::ptrdiff_t stride = panel.height;
  if (panel.width <= kStrip) {
    withWidth(panel.width, [&](auto width) {
      pushStrip<width>(l, stride, panel.height, [&](Index i) -> double& { return x[rows[i]]; });
    });
    return;
  }
  double* __restrict dense = column;
  for (Index i = 0; i < panel.height; ++i) dense[i] = x[rows[i]];
  pushDense(panel, l, panel.height, dense);
  for (Index i = 0; i < panel.height; ++i) x[rows[i]] = dense[i];
}

inline void SignedLdl::backward(const Panel& panel, double* x, double* column) const {
  const double* l = &factor_.l[panel.values];
  const double* inverseD = &factor_.inverseD[panel.first];
  const Index* rows = &panels_.rows[panel.rows];
  const std::ptrdiff_t stride = panel.height;
  if (panel.width <= kStrip) {
    withWidth(panel.width, [&](auto width) {
      std::array<double, width> sum{};
      for (Index i = width; i < panel.height; ++i) {
        for (Index c = 0; c < width; ++c) sum[c] += l[i + c * stride] * x[rows[i]];
      }
      finishStrip<width>(l, stride, inverseD, sum, x + panel.first);
    });
    return;
  }
  double* __restrict dense = column;
  for (Index i = 0; i < panel.height; ++i) dense[i] = x[rows[i]];
  pullDense(panel, l, panel.height, inverseD, dense);
  std::copy_n(dense, panel.width, x + panel.first);
}

void SignedLdl::forwardTogether(const Panel& panel, double* x, Team& team) {
  const double* l = &factor_.l[panel.values];
  const Index* rows = &panels_.forwardRows[panel.rows + panel.width];
  double* own = x + panel.first;
  vectorised([&] { pushDense(panel, l, panel.width, own); });
  team.run(tasksFor(panel), [&](Index task, int member) {
    const Span part = partOf(panel.height - panel.width, task, tasksFor(panel));
    double* dense = columns_[member].data();
    for (Index i = 0; i < part.size(); ++i) dense[i] = x[rows[part.begin + i]];
    blas::subtractAx(part.size(), panel.width, {l + panel.width + part.begin, panel.height}, own,
                     dense);
    for (Index i = 0; i < part.size(); ++i) x[rows[part.begin + i]] = dense[i];
  });
}

void SignedLdl::backwardTogether(const Panel& panel, double* x, Team& team) {
  const blas::Input l{&factor_.l[panel.values], panel.height};
  const Index* rows = &panels_.rows[panel.rows];
  double* dense = columns_[0].data();
  std::fill_n(dense, panel.width, 0.0);
  for (Index i = panel.width; i < panel.height; ++i) dense[i] = x[rows[i]];
  team.run(tasksFor(panel), [&](Index task, int) {
    const Span part = partOf(panel.width, task, tasksFor(panel));
    blas::subtractAtx(panel.height - panel.width, part.size(), l.from(panel.width, part.begin),
                      dense + panel.width, dense + part.begin);
  });
  double* own = x + panel.first;
  for (Index j = 0; j < panel.width; ++j) own[j] += factor_.d[panel.first + j] * dense[j];
  vectorised([&] { pullDense(panel, l.data, panel.width, &factor_.inverseD[panel.first], own); });
}

/// With a `team`, the branch is alone in its stage, and the team shares its large panels.
void SignedLdl::forward(const Branch& branch, Vectors vectors, int member, Team* team) {
  for (double* x : vectors)
    std::fill_n(x + panels_.size + branch.slots.begin, branch.slots.size(), 0.0);
  for (Index k = branch.panels.begin; k < branch.panels.end;) {
    vectorised([&] {
      for (; k < branch.panels.end && (team == nullptr || tasksFor(panels_.list[k]) < 2); ++k)
        for (double* x : vectors) forward(panels_.list[k], x, columns_[member].data());
    });
    if (k == branch.panels.end) break;
    for (double* x : vectors) forwardTogether(panels_.list[k], x, *team);
    ++k;
  }
}

void SignedLdl::backward(const Branch& branch, Vectors vectors, int member, Team* team) {
  for (Index k = branch.panels.end - 1; k >= branch.panels.begin;) {
    vectorised([&] {
      for (; k >= branch.panels.begin && (team == nullptr || tasksFor(panels_.list[k]) < 2); --k)
        for (double* x : vectors) backward(panels_.list[k], x, columns_[member].data());
    });
    if (k < branch.panels.begin) break;
    for (double* x : vectors) backwardTogether(panels_.list[k], x, *team);
    --k;
  }
}

void SignedLdl::solve(Vectors vectors, Team& team) {
  const bool isShared =
      static_cast<double>(panels_.entries) >= kLeastTaskEntries || panels_.branches.size() > 1;
  while (sizeOf(columns_) < (isShared ? team.size() : 1)) columns_.emplace_back(panels_.maxHeight);
  for (const Span stage : panels_.stages) {
    const Branch* branches = &panels_.branches[stage.begin];
    team.run(stage.size(), [&](Index task, int member) {
      forward(branches[task], vectors, member, stage.size() == 1 ? &team : nullptr);
    });
    for (Index k = branches[0].slots.begin; k < branches[stage.size() - 1].slots.end; ++k)
      for (double* x : vectors) x[panels_.spillRows[k]] += x[panels_.size + k];
  }
  for (auto stage = panels_.stages.rbegin(); stage != panels_.stages.rend(); ++stage) {
    team.run(stage->size(), [&](Index task, int member) {
      backward(panels_.branches[stage->begin + task], vectors, member,
               stage->size() == 1 ? &team : nullptr);
    });
  }
}

}  // namespace coneprog
