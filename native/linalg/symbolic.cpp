// Symbolic factorisation in one pass: a column's rows are its own and those of its children. Where
// the longest child has them all, the column joins that one's supernode, and nothing is stored.
#include "linalg/symbolic.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "support/large_arrays.hpp"

namespace coneprog {
namespace {

// Up to this many unknowns, or with this fraction of all entries, no order would repay its
// analysis.
constexpr Index kLargestUnanalysed = 12;
constexpr double kDenseFraction = 0.8;

/// The share of stored zeros that joining two supernodes may leave. It is low, since the kernels
/// are quick on narrow ones, and every zero is paid for in each triangular solve.
double mostZerosFor(Index width) {
  constexpr Index kWide = 32;
  return width <= kStrip ? 0.3 : width <= kWide ? 0.1 : 0.05;
}

Symbolic denseShape(Indices order) {
  const Index n = sizeOf(order);
  Indices rows(n);
  std::iota(rows.begin(), rows.end(), 0);
  const double entries = n * (n + 1.0) / 2;
  return {
      std::move(order), {0, n}, {{0, n}, std::move(rows)}, entries, entries * (2.0 * n + 1) / 3};
}

class Analyser {
 public:
  Analyser(const Pattern& lower, const Indices& order, MemoryBudget& memory)
      : order_(order),
        lower_(permute(lower, order, Triangle::Lower)),
        memory_(memory),
        firstChild_(order.size(), kNone),
        nextColumn_(order.size(), kNone),
        mark_(order.size(), kNone) {
    supernodes_.reserve(order.size());
    rows_.reserve(2 * lower.index.size());  // A guess.
  }

  Symbolic run() && {
    for (Index j = 0; j < sizeOf(order_); ++j) addColumn(j);
    for (Index s = 0; s < sizeOf(supernodes_); ++s) absorbChild(supernodes_[s]);
    list();
    return std::move(result_);
  }

 private:
  struct Supernode {
    Span below;         // In rows_.
    Index firstColumn;  // Its columns are a list through nextColumn_.
    Index lastColumn;
    Index width;         // 0 once it is absorbed.
    Index longestChild;  // Of its first column.
    Index sibling;       // The next with the same first row below.
    double zeros;
  };

  void addColumn(Index j) {
    Index longest = kNone;
    for (Index c = firstChild_[j]; c != kNone; c = supernodes_[c].sibling) {
      if (longest == kNone || supernodes_[c].below.size() > supernodes_[longest].below.size())
        longest = c;
    }
    const Span inherited = longest == kNone ? Span() : supernodes_[longest].below;
    std::int64_t work = lower_.length(j);
    if (longest != marked_ && longest != kNone) {
      for (Index k = inherited.begin; k < inherited.end; ++k) mark_[rows_[k]] = j;
      work += inherited.size();
    }
    if (longest != marked_ || longest == kNone) stamp_ = j;
    added_.clear();
    const auto add = [&](Index row) {
      if (std::exchange(mark_[row], stamp_) != stamp_) added_.push_back(row);
    };
    for (Index k = lower_.start[j] + 1; k < lower_.start[j + 1]; ++k) add(lower_.index[k]);
    for (Index c = firstChild_[j]; c != kNone; c = supernodes_[c].sibling) {
      if (c == longest) continue;
      const Span below = supernodes_[c].below;
      for (Index k = below.begin + 1; k < below.end; ++k) add(rows_[k]);
      work += below.size();
    }

    if (longest != kNone && added_.empty()) {
      Supernode& joined = supernodes_[marked_ = longest];
      nextColumn_[std::exchange(joined.lastColumn, j)] = j;
      ++joined.below.begin;
      ++joined.width;
    } else {
      marked_ = sizeOf(supernodes_);
      supernodes_.push_back({storeRows(inherited), j, j, 1, longest, kNone, 0});
      work += inherited.size();
    }
    Supernode& own = supernodes_[marked_];
    own.sibling =
        own.below.size() > 0 ? std::exchange(firstChild_[rows_[own.below.begin]], marked_) : kNone;
    const double length = own.below.size() + 1;
    result_.entries += length;
    result_.flops += length * length;
    poll_.checkAfter(work);
  }

  /// Merges the rows just added with all but the first of a child's.
  Span storeRows(Span inherited) {
    std::sort(added_.begin(), added_.end());
    const Index begin = sizeOf(rows_);
    const std::size_t most = added_.size() + inherited.size();
    if (rows_.size() + most > rows_.capacity()) {
      memory_.require(result_.entries * sizeof(double), "the factor");
      requireIndexable(2.0 * static_cast<double>(rows_.size() + most) + sizeOf(order_),
                       "the factor");
      makeRoom(rows_, most);
    }
    auto next = added_.begin();
    for (Index k = inherited.begin + 1; k < inherited.end; ++k) {
      for (; next != added_.end() && *next < rows_[k]; ++next) rows_.push_back(*next);
      rows_.push_back(rows_[k]);
    }
    for (; next != added_.end(); ++next) rows_.push_back(*next);
    return {begin, sizeOf(rows_)};
  }

  void absorbChild(Supernode& parent) {
    if (parent.longestChild == kNone) return;
    Supernode& child = supernodes_[parent.longestChild];
    const Index width = child.width + parent.width;
    const double padding = parent.width + parent.below.size() - child.below.size();
    const double zeros = child.zeros + child.width * padding;
    if (zeros >= mostZerosFor(width) * width * ((width + 1) / 2.0 + parent.below.size())) return;
    nextColumn_[child.lastColumn] = std::exchange(parent.firstColumn, child.firstColumn);
    parent.width = width;
    parent.zeros = zeros;
    child.width = 0;
  }

  /// Lists the supernodes in postorder: each takes the end of the room that its subtree needs.
  void list() {
    Indices& supernodeOf = mark_;
    Indices byLastColumn = std::move(firstChild_);
    std::fill(byLastColumn.begin(), byLastColumn.end(), kNone);
    for (Index s = 0; s < sizeOf(supernodes_); ++s) {
      if (supernodes_[s].width == 0) continue;
      byLastColumn[supernodes_[s].lastColumn] = s;
      for (Index j = supernodes_[s].firstColumn; j != kNone; j = nextColumn_[j]) supernodeOf[j] = s;
    }
    byLastColumn.erase(std::remove(byLastColumn.begin(), byLastColumn.end(), kNone),
                       byLastColumn.end());
    const Index root = sizeOf(supernodes_);
    const auto parentOf = [&](Index s) {
      const Span below = supernodes_[s].below;
      return below.size() > 0 ? supernodeOf[rows_[below.begin]] : root;
    };
    Indices room(root + 1, 0);  // First a subtree's size, and then where its next child ends.
    std::size_t rows = 0;
    for (const Index s : byLastColumn) {
      room[parentOf(s)] += ++room[s];
      rows += supernodes_[s].width + supernodes_[s].below.size();
    }
    Indices postorder(byLastColumn.size());
    for (auto s = byLastColumn.rbegin(); s != byLastColumn.rend(); ++s) {
      Index& end = room[parentOf(*s)];
      postorder[end - 1] = *s;
      end -= std::exchange(room[*s], end - 1);
    }

    Indices& place = mark_;
    result_.order.resize(order_.size());
    reserveEach(postorder.size() + 1, result_.firstColumn, result_.rows.start);
    Index k = 0;
    for (const Index s : postorder) {
      result_.firstColumn.push_back(k);
      for (Index j = supernodes_[s].firstColumn; j != kNone; j = nextColumn_[j])
        result_.order[place[j] = k++] = order_[j];
    }
    result_.firstColumn.push_back(k);
    result_.rows.index = zeros<Index>(rows);
    Index* out = result_.rows.index.data();
    for (const Index s : postorder) {
      const Supernode& own = supernodes_[s];
      for (Index c = 0; c < own.width; ++c) *out++ = place[own.firstColumn] + c;
      for (Index e = own.below.begin; e < own.below.end; ++e) *out++ = place[rows_[e]];
      result_.rows.start.push_back(static_cast<Index>(out - result_.rows.index.data()));
    }
  }

  const Indices& order_;
  Pattern lower_;
  MemoryBudget& memory_;
  DeadlinePoll poll_;
  Array<Supernode> supernodes_;
  Indices rows_;
  Indices firstChild_;  // By column: a supernode whose first row below it is.
  Indices nextColumn_;
  Indices mark_;  // It is stamp_ for the rows of the supernode marked_.
  Index stamp_ = kNone;
  Index marked_ = kNone;
  Indices added_;
  Symbolic result_;
};

}  // namespace

bool isDense(const Pattern& lower) {
  const double n = lower.size();
  return n <= kLargestUnanalysed || sizeOf(lower.index) >= kDenseFraction * n * (n + 1) / 2;
}

Symbolic analyse(const Pattern& lower, Indices order, MemoryBudget& memory) {
  if (lower.size() == 0) return {{}, {0}, {}, 0, 0};
  if (isDense(lower)) return denseShape(std::move(order));
  return Analyser(lower, order, memory).run();
}

}  // namespace coneprog
