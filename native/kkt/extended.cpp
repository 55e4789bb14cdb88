// The step solver `augmented` in twice the precision, for problems that defeat doubles. Factoring
// squares the condition number, so columns that differ by 1e-9 of their size need 18 digits.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "kkt/edges.hpp"
#include "kkt/pivot_order.hpp"
#include "kkt/step_solver.hpp"
#include "linalg/ordering.hpp"
#include "linalg/symbolic.hpp"
#include "support/double_double.hpp"

namespace coneprog {
namespace {

// Its flops are a hundred times slower than those of BLAS. It may spend this many in one
// factorisation, which is about a fifth of a second, and this many more for each entry of the
// system.
constexpr double kAffordableFlops = 3e7;
constexpr double kAffordableFlopsPerEntry = 100;
// A pivot below this share of what went into it is rounding error, and is raised to that.
constexpr double kPivotNoise = 1e-31;

/// An up-looking L D L', after Davis (2005): row k of L comes from a triangular solve, whose
/// pattern is the set of paths from the matrix's own entries up the elimination tree.
class Extended final : public StepSolver {
 public:
  Extended(const ReducedSystem& system, Context& context) : order_(nodesWithExtras(system)) {
    std::iota(order_.begin(), order_.end(), 0);
    const Pattern lower = listEntries(system, true);
    Indices order = findOrder(lower, context);
    WeakPivots(system).defer(order_, order, context.team);
    Symbolic symbolic = analyse(lower, std::move(order), context.memory);
    if (symbolic.flops > kAffordableFlops + kAffordableFlopsPerEntry * sizeOf(lower.index))
      throw Error(ErrorCode::Limit, "The problem is too large for extended precision.");
    context.memory.spend(symbolic.entries * (sizeof(DoubleDouble) + 2 * sizeof(Index)),
                         "the factor");
    order_ = std::move(symbolic.order);
    upper_ = listEntries(system, false);
    findPattern();
  }

  bool factor(const ReducedSystem& system, Context& context) override {
    Indices end(columns_.start.begin(), columns_.start.end() - 1);
    std::fill(y_.begin(), y_.end(), DoubleDouble());
    for (Index k = 0; k < sizeOf(order_); ++k) {
      context.deadline.check();
      const Index node = order_[k];
      const double sign = pivotSign(system, node);
      double terms = node < system.nodes() ? system.diagonal[node] : 1;
      DoubleDouble pivot{sign * terms};
      for (Index e = upper_.start[k] + 1; e < upper_.start[k + 1]; ++e)
        y_[upper_.index[e]] = {system.entries[source_[e]]};
      for (Index e = rows_.start[k]; e < rows_.start[k + 1]; ++e) {
        const Index j = rows_.index[e];
        const DoubleDouble y = -std::exchange(y_[j], {});
        for (Index p = columns_.start[j]; p < end[j]; ++p) y_[columns_.index[p]] += l_[p] * y;
        const DoubleDouble l = l_[end[j]++] = -(y * inverseD_[j]);
        pivot += l * y;
        terms += std::abs(l.high * y.high);
      }
      if (sign * pivot.high < kPivotNoise * terms) pivot = {sign * kPivotNoise * terms};
      inverseD_[k] = pivot.inverse();
      if (!std::isfinite(inverseD_[k].high)) return false;
    }
    return true;
  }

  void solve(const ReducedSystem& system, double* v, Team& /*team*/) override {
    const Index n = sizeOf(order_);
    for (Index k = 0; k < n; ++k)
      y_[k] = {order_[k] < system.nodes() ? v[system.slot[order_[k]]] : 0};
    for (Index k = 0; k < n; ++k) {
      for (Index p = columns_.start[k]; p < columns_.start[k + 1]; ++p)
        y_[columns_.index[p]] += -(l_[p] * y_[k]);
    }
    for (Index k = n - 1; k >= 0; --k) {
      y_[k] = y_[k] * inverseD_[k];
      for (Index p = columns_.start[k]; p < columns_.start[k + 1]; ++p)
        y_[k] += -(l_[p] * y_[columns_.index[p]]);
      if (order_[k] < system.nodes()) v[system.slot[order_[k]]] = y_[k].high;
    }
  }

  [[nodiscard]] double solvesPerFactor() const override { return kLeastSolvesPerFactor; }

 private:
  /// One triangle of the matrix in the present order, by columns, each with its diagonal first.
  Pattern listEntries(const ReducedSystem& system, bool lower) {
    const Indices position = inverseOf(order_);
    Pattern triangle;
    triangle.start = sortIntoBuckets(
        sizeOf(order_),
        [&](const auto& put) {
          const auto add = [&](Index a, Index b, Index entry) {
            const auto [first, last] = std::minmax(position[a], position[b]);
            put(lower ? first : last, [&, other = lower ? last : first](Index place) {
              triangle.index[place] = other;
              source_[place] = entry;
            });
          };
          for (const Index node : order_) add(node, node, kNone);
          forEachEdge(system, add);
        },
        [&](Index count) {
          triangle.index.resize(count);
          source_.resize(count);
        });
    return triangle;
  }

  void findPattern() {
    const Index n = sizeOf(order_);
    Indices parent(n, kNone);
    Indices visited(n, kNone);
    for (Index k = 0; k < n; ++k) {
      visited[k] = k;
      for (Index e = upper_.start[k]; e < upper_.start[k + 1]; ++e) {
        for (Index j = upper_.index[e]; std::exchange(visited[j], k) != k; j = parent[j]) {
          rows_.index.push_back(j);
          if (parent[j] == kNone) parent[j] = k;
        }
      }
      std::sort(rows_.index.begin() + rows_.start[k], rows_.index.end());
      rows_.endList();
    }
    columns_.start = sortIntoBuckets(
        n,
        [&](const auto& put) {
          for (Index k = 0; k < n; ++k) {
            for (Index e = rows_.start[k]; e < rows_.start[k + 1]; ++e)
              put(rows_.index[e], [&](Index place) { columns_.index[place] = k; });
          }
        },
        [&](Index count) { columns_.index.resize(count); });
    l_.resize(columns_.index.size());
    inverseD_.resize(n);
    y_.resize(n);
  }

  Indices order_;
  Pattern upper_;
  Indices source_;   // For each entry of upper_, that of the system.
  Pattern rows_;     // Of L, without its diagonal.
  Pattern columns_;  // Likewise.
  Array<DoubleDouble> l_;
  Array<DoubleDouble> inverseD_;
  Array<DoubleDouble> y_;
};

}  // namespace

std::unique_ptr<StepSolver> makeExtended(const ReducedSystem& system, Context& context) {
  return std::make_unique<Extended>(system, context);
}

}  // namespace coneprog
