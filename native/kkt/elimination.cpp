#include "kkt/elimination.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "kkt/edges.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {

Elimination::Elimination(const ReducedSystem& system, Array<char> first, MemoryBudget& memory,
                         Team& team) {
  Terms terms;
  Indices number;  // Of each node, among the terms or among those kept.
  const std::size_t firsts = std::count(first.begin(), first.end(), true);
  const std::size_t all = nodesWithExtras(system);
  first.resize(all, false);
  reserveEach(firsts, firstNodes_, terms.sign);
  kept_.reserve(all - firsts);
  number.reserve(all);
  for (Index i = 0; i < sizeOf(first); ++i) {
    Indices& list = first[i] ? firstNodes_ : kept_;
    number.push_back(sizeOf(list));
    list.push_back(i);
    if (first[i]) terms.sign.push_back(-system.sign(i));
  }
  Links links;
  const auto listLinks = [&] {
    links.start = sortIntoBuckets(
        sizeOf(kept_),
        [&](const auto& put) {
          forEachEdge(system, [&](Index a, Index b, Index entry) {
            if (first[a] || first[b]) return;
            put(number[a], [&](Index place) { links.list[place] = {number[b], number[a], entry}; });
          });
        },
        [&](Index count) { links.list.resize(count); });
  };
  Team::SideTask linking(team, Team::isWorthAThread(system.entries.size()), std::cref(listLinks));
  terms.pattern.start = sortIntoBuckets(
      sizeOf(firstNodes_),
      [&](const auto& put) {
        forEachEdge(system, [&](Index a, Index b, Index entry) {
          if (first[b]) std::swap(a, b);
          if (!first[a]) return;
          put(number[a], [&](Index place) {
            terms.pattern.index[place] = number[b];
            terms.source[place] = entry;
          });
        });
      },
      [&](Index count) {
        terms.pattern.index.resize(count);
        terms.source.resize(count);
      });
  linking.join();
  assembly_.emplace(sizeOf(kept_), std::move(terms), std::move(links), memory);
}

void Elimination::arrange(const ReducedSystem& system, const Indices& order, MemoryBudget& memory) {
  assembly_->arrange(order, memory);
  Indices arranged = order;
  for (Index& node : arranged) node = kept_[node];
  kept_ = std::move(arranged);
  diagonal_.resize(kept_.size());
  for (Index k = 0; k < sizeOf(kept_); ++k) diagonal_[k] = pivotSign(system, kept_[k]);
  prepareSolves(system);
}

void Elimination::restrictTo(const ReducedSystem& system, const Array<char>& isKeptBlock,
                             const Indices& order, MemoryBudget& memory) {
  Indices nodes = assembly_->restrictTo(isKeptBlock, order, memory);
  for (Index& node : nodes) node = firstNodes_[node];
  firstNodes_ = std::move(nodes);
  kept_ = Indices();
  diagonal_.resize(order.size());
  prepareSolves(system);
}

void Elimination::prepareSolves(const ReducedSystem& system) {
  Indices slots = firstNodes_;
  for (Index& slot : slots) slot = system.slot[slot];
  substitution_.emplace(assembly_->blocks(), sizeOf(diagonal_), std::move(slots));
  scales_.resize(firstNodes_.size());
}

void Elimination::assemble(const ReducedSystem& system, Context& context) {
  const double* diagonal = system.diagonal.data();
  forEachIndex(context.team, sizeOf(scales_),
               [diagonal, to = scales_.data(), nodes = firstNodes_.data()](Index t) {
                 to[t] = 1 / std::sqrt(diagonal[nodes[t]]);
               });
  forEachIndex(context.team, sizeOf(kept_), [&](Index k) {
    if (kept_[k] < system.nodes()) diagonal_[k] = std::copysign(diagonal[kept_[k]], diagonal_[k]);
  });
  assembly_->assemble(system.entries, scales_, diagonal_, context);
}

}  // namespace coneprog
