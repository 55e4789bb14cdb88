#include "kkt/chain.hpp"

#include <algorithm>

namespace coneprog {
namespace {

// A chain is a path of supernodes above the tree's middle that is too long to be a dense block cut
// into pieces, and has too much of the work to leave to one thread.
constexpr Index kLeastChainLength = 1000;
constexpr double kLeastChainFraction = 0.15;

}  // namespace

std::optional<Indices> orderFromBothEnds(const Symbolic& symbolic) {
  const Pattern& rows = symbolic.rows;
  if (rows.size() < kLeastChainLength) return std::nullopt;
  const Indices& first = symbolic.firstColumn;
  const auto widthOf = [&](Index s) { return first[s + 1] - first[s]; };
  const auto workOf = [&](Index s) { return static_cast<double>(widthOf(s)) * rows.length(s); };
  Indices supernodeOf(symbolic.order.size());
  double total = 0;
  for (Index s = 0; s < rows.size(); ++s) {
    std::fill_n(supernodeOf.begin() + first[s], widthOf(s), s);
    total += workOf(s);
  }

  Indices chain;  // From the middle to the root.
  double chainWork = 0;
  Reals subtree(rows.size(), 0.0);
  for (Index s = 0; s < rows.size(); ++s) {
    subtree[s] += workOf(s);
    if (rows.length(s) > widthOf(s))
      subtree[supernodeOf[rows.index[rows.start[s] + widthOf(s)]]] += subtree[s];
    if (subtree[s] <= total / 2) continue;
    chain.push_back(s);
    chainWork += workOf(s);
  }
  if (sizeOf(chain) < kLeastChainLength || chainWork < kLeastChainFraction * total)
    return std::nullopt;

  // The chain's unknowns go last, and among them, the sooner one appears in it the later it goes.
  Indices reversed;
  reversed.reserve(symbolic.order.size());
  Array<char> placed(symbolic.order.size(), false);
  const auto place = [&](Index k) {
    if (!placed[k]) reversed.push_back(symbolic.order[k]);
    placed[k] = true;
  };
  for (const Index s : chain) {
    for (Index e = rows.start[s]; e < rows.start[s + 1]; ++e) place(rows.index[e]);
  }
  for (Index k = sizeOf(symbolic.order) - 1; k >= 0; --k) place(k);
  return Indices(reversed.rbegin(), reversed.rend());
}

}  // namespace coneprog
