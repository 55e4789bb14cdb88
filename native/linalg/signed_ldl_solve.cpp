// The triangular solves of SignedLdl.
#include <algorithm>
#include <array>

#include "linalg/signed_ldl.hpp"

namespace coneprog {
namespace {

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
  for (Index k = 0; k < panel.width; k += kStrip) {
    withWidth(panel.width - k, [&](auto width) {
      pushStrip<width>(l + k * stride + k, stride, panel.height - k,
                       [&](Index i) -> double& { return dense[k + i]; });
    });
  }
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
  for (Index k = (panel.width - 1) / kStrip * kStrip; k >= 0; k -= kStrip) {
    withWidth(panel.width - k, [&](auto width) {
      pullDenseStrip<width>(l + k * stride + k, stride, panel.height - k, inverseD + k, dense + k);
    });
  }
  std::copy_n(dense, panel.width, x + panel.first);
}

void SignedLdl::solve(double* x, Team& team) {
  double* slots = x + panels_.size;
  for (const Span stage : panels_.stages) {
    const Branch* branches = &panels_.branches[stage.begin];
    team.run(stage.size(), [&](Index task, int member) {
      const Branch& branch = branches[task];
      std::fill(slots + branch.slots.begin, slots + branch.slots.end, 0.0);
      vectorised([&] {
        for (Index k = branch.panels.begin; k < branch.panels.end; ++k)
          forward(panels_.list[k], x, columns_[member].data());
      });
    });
    for (Index k = branches[0].slots.begin; k < branches[stage.size() - 1].slots.end; ++k)
      x[panels_.spillRows[k]] += slots[k];
  }
  for (auto stage = panels_.stages.rbegin(); stage != panels_.stages.rend(); ++stage) {
    team.run(stage->size(), [&](Index task, int member) {
      const Span run = panels_.branches[stage->begin + task].panels;
      vectorised([&] {
        for (Index k = run.end - 1; k >= run.begin; --k)
          backward(panels_.list[k], x, columns_[member].data());
      });
    });
  }
}

}  // namespace coneprog
