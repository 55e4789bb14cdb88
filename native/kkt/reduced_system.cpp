#include "kkt/reduced_system.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

/// Calls visit(item) for each item of a list, in any order.
template <class Item, class Visit>
void forEachItem(Team& team, const Array<Item>& items, const Visit& visit) {
  constexpr Index kItemsPerTask = Team::kGrain / 8;  // An item is a small cone's worth of work.
  const Index count = sizeOf(items);
  team.run((count + kItemsPerTask - 1) / kItemsPerTask, [&](Index task, int) {
    const Index end = std::min(count, (task + 1) * kItemsPerTask);
    vectorised([&] {
      for (Index i = task * kItemsPerTask; i < end; ++i) visit(items[i]);
    });
  });
}

/// A narrow cone's first two axes are scaled by `stretch` and its inverse, and their shifts must
/// follow. Otherwise one would have no bound on its inverse curvature, and the other an error that
/// grows as the iterate nears the rim.
void shiftAxes(double shift, double stretch, double* diagonal) {
  diagonal[0] = 1 + shift * stretch * stretch;
  diagonal[1] = 1 + shift / (stretch * stretch);
}

}  // namespace

void ReducedSystem::load(const ConicProblem& problem, Team& team) {
  const RowMatrix& A = problem.A;
  const RowMatrix& H = problem.H;
  forEachIndex(team, H.rows(), [&](Index j) { curvature_[nodeOf_[j]] = diagonalOf(H, j); });
  forEachIndex(team, sizeOf(couplings), [&, to = entries.data() + B.index.size()](Index k) {
    to[k] = H.value[couplings[k].source];
  });
  forEachIndex(team, B.start[constantRows_], [&](Index k) { entries[k] = A.value[source_[k]]; });
  forEachIndex(team, sizeOf(folds_),
               [&](Index k) { foldedEntries_[k] = A.value[A.start[folds_[k].row]]; });
}

void ReducedSystem::update(const ConicProblem& problem, const ConeScaling& scaling,
                           const Shifts& shifts, Team& team) {
  inflation = shifts.inflation;
  updateColumns(problem, scaling, shifts, team);
  updateRows(problem, scaling, shifts, team);
  updateWide(problem, scaling);
}

void ReducedSystem::updateColumns(const ConicProblem& problem, const ConeScaling& scaling,
                                  const Shifts& shifts, Team& team) {
  const RowMatrix& A = problem.A;
  const auto scaleCone = [&](Index c, Index first) {
    const Cone& cone = problem.layout.cones[c];
    const double eta = scaling.eta()[c];
    for (Index k = 0; k < cone.size; ++k) {
      columnScale_[first + k] = eta / A.value[A.start[cone.row(k)]];
      diagonal[first + k] = 1 + shifts.columns.base * eta * eta;
    }
  };
  forEachIndex(team, columns,
               [to = diagonal.data(), shift = shifts.columns, slots = slot.data(),
                curvature = curvature_.data()](Index node) {
                 to[node] = shift.at(slots[node]) + curvature[node];
               });
  forEachItem(team, narrowColumns_, [&](const NarrowBlock& block) {
    scaleCone(block.cone, block.first);
    const double omega = scaling.w()[problem.layout.cones[block.cone].first];
    const double eta = scaling.eta()[block.cone];
    shiftAxes(shifts.columns.at(slot[block.first]) * eta * eta, omega, &diagonal[block.first]);
  });
  for (const WideBlock& block : wide) {
    if (block.nodes.begin < columns) scaleCone(block.cone, block.nodes.begin);
  }
  team.run(sizeOf(foldTasks_) - 1, [&](Index task, int) {
    for (Index k = foldTasks_[task]; k < foldTasks_[task + 1]; ++k) {
      Fold& fold = folds_[k];
      if (fold.row >= problem.layout.linear.end) continue;
      fold.value = foldedEntries_[k] / scaling.w()[fold.row];
      diagonal[nodeOf_[fold.column]] += fold.value * fold.value;
    }
  });
}

void ReducedSystem::updateRows(const ConicProblem& problem, const ConeScaling& scaling,
                               const Shifts& shifts, Team& team) {
  const ConeLayout& layout = problem.layout;
  team.run(sizeOf(rowTasks_) - 1, [&](Index task, int) {
    const double* a = problem.A.value.data();
    for (Index r = rowTasks_[task]; r < rowTasks_[task + 1]; ++r) {
      const Index row = slot[columns + r] - columns;
      if (r < constantRows_) {
        diagonal[columns + r] = shifts.rows.at(row);
        continue;
      }
      const double scale =
          1 / (coneOfRow_[r] == kNone ? scaling.w()[row] : scaling.eta()[coneOfRow_[r]]);
      const double shift = coneOfRow_[r] == kNone ? shifts.rows.at(row) : shifts.rows.base;
      diagonal[columns + r] = row < layout.linear.begin ? shift : 1 + shift * scale * scale;
      for (Index k = B.start[r]; k < B.start[r + 1]; ++k) {
        entries[k] = source_[k] == kNone ? 0 : a[source_[k]] * scale * columnScale_[B.index[k]];
      }
    }
  });
  forEachItem(team, columnSegments_, [&](const Segment& segment) {
    scaling.toAxes(layout.cones[segment.cone], 1, &entries[segment.entry]);
  });
  team.run(sizeOf(rowTasks_) - 1, [&](Index task, int) {
    const auto startsBefore = [&](const NarrowBlock& block, Index r) {
      return block.first < columns + r;
    };
    auto block =
        std::lower_bound(narrowRows_.begin(), narrowRows_.end(), rowTasks_[task], startsBefore);
    vectorised([&] {
      for (; block != narrowRows_.end() && startsBefore(*block, rowTasks_[task + 1]); ++block) {
        const Cone& cone = layout.cones[block->cone];
        const Index length = B.length(block->first - columns);
        double* rows = entries.data() + B.start[block->first - columns];
        const double eta = scaling.eta()[block->cone];
        shiftAxes(shifts.rows.at(cone.first) / (eta * eta), 1 / scaling.w()[cone.first],
                  &diagonal[block->first]);
        Index j = 0;
        for (; j + kLanes <= length; j += kLanes) scaling.toAxes<Lanes>(cone, -1, rows + j, length);
        for (; j < length; ++j) scaling.toAxes(cone, -1, rows + j, length);
      }
    });
  });
}

// A wide cone's block is Q Λ² Q', or Q Λ⁻² Q' if it is folded, where the two axes trade places.
void ReducedSystem::updateWide(const ConicProblem& problem, const ConeScaling& scaling) {
  const Reals& w = scaling.w();
  for (WideBlock& block : wide) {
    const Cone& cone = problem.layout.cones[block.cone];
    const double omega = w[cone.first];
    const double shift = diagonal[block.nodes.begin] - 1;
    block.largest = omega * omega + shift;
    block.smallest = 1 / (omega * omega) + shift;
    double* u = &entries[block.vectors];
    double* v = u + cone.size;
    u[0] = std::sqrt((omega - 1) * (omega + 1) / 2);
    v[0] = u[0] / omega;
    const double along = -sign(block.nodes.begin);
    for (Index k = 1; k < cone.size; ++k) {
      u[k] = u[0] * along * w[cone.row(k)];
      v[k] = -v[0] * along * w[cone.row(k)];
    }
  }
}

void ReducedSystem::fold(const ConicProblem& problem, const ConeScaling& scaling, double* v,
                         Team& team) {
  double* z = v + columns;
  scaling.toAxes(z);
  team.run(sizeOf(foldTasks_) - 1, [&](Index task, int) {
    for (Index k = foldTasks_[task]; k < foldTasks_[task + 1]; ++k) {
      v[folds_[k].column] += folds_[k].value * z[folds_[k].row];
    }
  });
  for (const WideBlock& block : wide) {
    const Cone& cone = problem.layout.cones[block.cone];
    if (block.nodes.begin >= columns) {
      scaling.fromAxes(cone, 1, z + cone.first, cone.stride);
      continue;
    }
    for (Index k = 0; k < cone.size; ++k) scratch_[k] = z[cone.row(k)];
    scaling.fromAxes(cone, -1, scratch_.data());
    for (Index k = 0; k < cone.size; ++k) v[slot[block.nodes.begin + k]] += scratch_[k];
  }
}

void ReducedSystem::unfold(const ConicProblem& problem, const ConeScaling& scaling, double* v,
                           Team& team) {
  double* z = v + columns;
  team.run(sizeOf(foldTasks_) - 1, [&](Index task, int) {
    for (Index k = foldTasks_[task]; k < foldTasks_[task + 1]; ++k) {
      z[folds_[k].row] = folds_[k].value * v[folds_[k].column] - z[folds_[k].row];
    }
  });
  for (const WideBlock& block : wide) {
    const Cone& cone = problem.layout.cones[block.cone];
    if (block.nodes.begin >= columns) {
      scaling.toAxes(cone, 1, z + cone.first, cone.stride);
      continue;
    }
    for (Index k = 0; k < cone.size; ++k) scratch_[k] = v[slot[block.nodes.begin + k]];
    scaling.toAxes(cone, -1, scratch_.data());
    for (Index k = 0; k < cone.size; ++k) z[cone.row(k)] = scratch_[k] - z[cone.row(k)];
  }
  scaling.fromAxes(z);
}

Sides ReducedSystem::shiftErrors(const Shifts& shifts, const Point& step) const {
  const auto normOver = [&](Span range, const Shift& shift, const Reals& change, Index offset) {
    double squares = 0;
    for (Index node = range.begin; node < range.end; ++node) {
      const Index i = slot[node] - offset;
      const double error = shift.at(i) * change[i];
      squares += error * error;
    }
    return std::sqrt(squares);
  };
  return {normOver({0, columns}, shifts.columns, step.x, 0),
          normOver({columns, nodes()}, shifts.rows, step.z, columns)};
}

// T = diag(columnScale_) Q Λ on a folded narrow cone, and diag(columnScale_) elsewhere.
void ReducedSystem::transform(bool transposed, const ConicProblem& problem,
                              const ConeScaling& scaling, const double* x, double* out,
                              Team& team) const {
  forEachIndex(team, columns, [=](Index j) { out[j] = x[j]; });
  for (const WideBlock& block : wide) {
    for (Index node = block.nodes.begin; node < std::min(block.nodes.end, columns); ++node)
      out[slot[node]] *= columnScale_[node];
  }
  forEachItem(team, narrowColumns_, [&](const NarrowBlock& block) {
    const Cone& cone = problem.layout.cones[block.cone];
    const Index* j = &slot[block.first];
    const double* scale = &columnScale_[block.first];
    std::array<double, kLargestNarrowFold> v{};
    for (Index k = 0; k < cone.size; ++k) v[k] = transposed ? scale[k] * x[j[k]] : x[j[k]];
    if (transposed) {
      scaling.toAxes(cone, 1, v.data());
    } else {
      scaling.fromAxes(cone, 1, v.data());
    }
    for (Index k = 0; k < cone.size; ++k) out[j[k]] = transposed ? v[k] : scale[k] * v[k];
  });
}

}  // namespace coneprog
