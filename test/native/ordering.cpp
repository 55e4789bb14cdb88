// Minimum fill must give a permutation, and never a cost below that of the exact analysis.
// On graphs whose best order is known, it must find that. The analysis must agree with plain
// elimination.
#include "linalg/minimum_fill.hpp"

#include <algorithm>
#include <cstdio>
#include <numeric>
#include <random>
#include <set>

#include "linalg/dissection.hpp"
#include "linalg/symbolic.hpp"

namespace {

using coneprog::FillScore;
using coneprog::Index;
using coneprog::Indices;
using coneprog::kInfinity;
using coneprog::Ordering;
using coneprog::Pattern;
using coneprog::sizeOf;

class Graph {
 public:
  explicit Graph(Index size) : below_(size) {}

  void join(Index a, Index b) { below_[std::min(a, b)].insert(std::max(a, b)); }

  [[nodiscard]] Pattern lower() const {
    Pattern pattern;
    for (Index j = 0; j < sizeOf(below_); ++j) {
      pattern.index.push_back(j);
      pattern.index.insert(pattern.index.end(), below_[j].upper_bound(j), below_[j].end());
      pattern.endList();
    }
    return pattern;
  }

 private:
  std::vector<std::set<Index>> below_;
};

double entriesOf(const Pattern& lower, const Indices& order) {
  coneprog::MemoryBudget memory(0);
  return analyse(lower, order, memory).entries;
}

/// Returns how many of the two scores fail.
int check(const char* name, const Graph& graph, double mostEntries) {
  const Pattern lower = graph.lower();
  Indices all(lower.size());
  std::iota(all.begin(), all.end(), 0);
  int failures = 0;
  for (const FillScore score : {FillScore::Mean, FillScore::Total}) {
    const Ordering ordering = orderByMinimumFill(lower, score);
    Indices sorted = ordering.order;
    std::sort(sorted.begin(), sorted.end());
    const double entries = sorted == all ? entriesOf(lower, ordering.order) : kInfinity;
    if (entries <= ordering.entries && entries <= mostEntries) continue;
    std::printf("%s: %g entries, against %g predicted and %g allowed\n", name, entries,
                ordering.entries, mostEntries);
    ++failures;
  }
  return failures;
}

/// Eliminates in the order that the analysis returns. Its supernodes must cover every column.
int checkAnalysis(const Graph& graph, std::mt19937& random) {
  const Pattern lower = graph.lower();
  Indices order = orderByMinimumFill(lower, FillScore::Mean).order;
  std::shuffle(order.begin(), order.begin() + sizeOf(order) / 2, random);
  coneprog::MemoryBudget memory(0);
  const coneprog::Symbolic symbolic = analyse(lower, order, memory);
  const Pattern permuted = permute(lower, symbolic.order, coneprog::Triangle::Lower);
  std::vector<std::set<Index>> columns(order.size());
  double entries = 0;
  bool covers = true;
  for (Index s = 0; s < symbolic.rows.size(); ++s) {
    const auto rows = symbolic.rows.index.begin() + symbolic.rows.start[s];
    for (Index j = symbolic.firstColumn[s]; j < symbolic.firstColumn[s + 1]; ++j) {
      std::set<Index>& own = columns[j];
      own.insert(&permuted.index[permuted.start[j]], permuted.index.data() + permuted.start[j + 1]);
      entries += sizeOf(own);
      covers &= std::includes(rows, rows + symbolic.rows.length(s), own.begin(), own.end());
      own.erase(j);
      if (!own.empty()) columns[*own.begin()].insert(own.begin(), own.end());
    }
  }
  if (covers && entries == symbolic.entries) return 0;
  std::printf("analysis: %g entries, against %g by elimination\n", symbolic.entries, entries);
  return 1;
}

/// Dissection must give a permutation that is no costlier than predicted.
int checkDissection(const Graph& graph, double mostEntries) {
  const Pattern lower = graph.lower();
  const Indices heights = coneprog::dissect(lower);
  const Ordering ordering = orderByMinimumFill(lower, FillScore::Mean, heights);
  const std::set<Index> distinct(ordering.order.begin(), ordering.order.end());
  const bool isWhole = sizeOf(distinct) == lower.size() && sizeOf(ordering.order) == lower.size();
  const double entries = isWhole ? entriesOf(lower, ordering.order) : kInfinity;
  if (entries <= ordering.entries && entries <= mostEntries) return 0;
  std::printf("dissection: %g entries, against %g predicted and %g allowed\n", entries,
              ordering.entries, mostEntries);
  return 1;
}

}  // namespace

int main() {
  constexpr Index kSize = 3000;
  std::mt19937 random(1);
  const auto pick = [&](Index below) { return static_cast<Index>(random() % below); };
  int failures = 0;

  Graph tree(kSize);  // With hubs, since early nodes are the likelier parents.
  for (Index j = 1; j < kSize; ++j) tree.join(j, pick(1 + pick(1 + pick(1 + pick(j)))));
  failures += check("a tree, which needs no fill", tree, 1.05 * (2 * kSize - 1));

  constexpr Index kBorder = 120;
  Graph arrow(kSize);
  for (Index j = 0; j < kSize; ++j) {
    for (Index i = 0; i < kBorder; ++i) arrow.join(i, j);
  }
  failures += check("an arrow, which needs no fill", arrow, 1.01 * sizeOf(arrow.lower().index));

  constexpr Index kSide = 60;
  Graph grid(kSide * kSide);
  for (Index j = 0; j < kSide * kSide; ++j) {
    if (j % kSide > 0) grid.join(j, j - 1);
    if (j >= kSide) grid.join(j, j - kSide);
  }
  failures += check("a grid, at a third of its band", grid, kSide * kSide * kSide / 3.0);

  for (int trial = 0; trial < 40; ++trial) {
    const Index size = 100 + pick(trial < 30 ? 900 : 4000);
    Graph graph(size);
    for (Index edges = pick(8 * size); edges > 0; --edges)
      graph.join(pick(size), pick(1 + pick(1 + pick(size))));
    failures += check("a random graph", graph, kInfinity);
    failures += checkDissection(graph, kInfinity);
    if (size < 600) failures += checkAnalysis(graph, random);
  }

  constexpr Index kEdge = 24;
  Graph cube(kEdge * kEdge * kEdge);
  for (Index j = 0; j < kEdge * kEdge * kEdge; ++j) {
    for (const Index step : {1, kEdge, kEdge * kEdge}) {
      if (j / step % kEdge > 0) cube.join(j, j - step);
    }
  }
  // In three dimensions it beats minimum fill alone.
  failures += checkDissection(cube, orderByMinimumFill(cube.lower(), FillScore::Mean).entries);
  return failures == 0 ? 0 : 1;
}
