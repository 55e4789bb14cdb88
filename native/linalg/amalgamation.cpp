#include "linalg/amalgamation.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace coneprog {
namespace {

// A joined supernode may store this many times the entries of its parts. Solves read them all.
constexpr double kMostPadding = 1.15;
// Updates from a supernode with fewer rows below it are cheap in any case.
constexpr Index kLeastSharedRows = 8;

}  // namespace

void mergeSiblings(Symbolic& symbolic) {
  const Pattern& rows = symbolic.rows;
  const Indices& first = symbolic.firstColumn;
  Indices supernodeOf(symbolic.order.size());
  for (Index s = 0; s < rows.size(); ++s)
    std::fill(supernodeOf.begin() + first[s], supernodeOf.begin() + first[s + 1], s);
  const auto below = [&](Index s) {
    return rows.index.begin() + rows.start[s] + (first[s + 1] - first[s]);
  };
  const auto end = [&](Index s) { return rows.index.begin() + rows.start[s + 1]; };
  const auto entriesOf = [](double width, double height) {
    return width * (height - (width - 1) / 2);
  };

  Indices mergedFirst;
  Pattern merged;
  reserveEach(first.size(), mergedFirst, merged.start);
  merged.index.reserve(rows.index.size());
  Indices shared;
  Indices joined;
  for (Index s = 0, next = 1; s < rows.size(); s = next++) {
    shared.assign(below(s), end(s));
    double entries = entriesOf(first[s + 1] - first[s], rows.length(s));
    for (; sizeOf(shared) >= kLeastSharedRows && next < rows.size(); ++next) {
      if (below(next) == end(next) || supernodeOf[*below(next)] != supernodeOf[shared[0]]) break;
      joined.clear();
      std::set_union(shared.begin(), shared.end(), below(next), end(next),
                     std::back_inserter(joined));
      const Index width = first[next + 1] - first[s];
      entries += entriesOf(first[next + 1] - first[next], rows.length(next));
      if (entriesOf(width, width + sizeOf(joined)) > kMostPadding * entries) break;
      std::swap(shared, joined);
    }
    mergedFirst.push_back(first[s]);
    for (Index j = first[s]; j < first[next]; ++j) merged.index.push_back(j);
    merged.index.insert(merged.index.end(), shared.begin(), shared.end());
    merged.endList();
  }
  mergedFirst.push_back(first.back());
  symbolic.firstColumn = std::move(mergedFirst);
  symbolic.rows = std::move(merged);
}

}  // namespace coneprog
