// The step solver `augmented`: L D L' of the quasi-definite system itself.
//
// Each wide cone adds two nodes, which carry u and v, so that its block stays sparse. The first
// pivots are nodes of low degree that do not touch each other. They are eliminated together, as
// terms of an Assembly, which leaves a far smaller matrix to order and to factor.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "kkt/assembly.hpp"
#include "kkt/chain.hpp"
#include "kkt/edges.hpp"
#include "kkt/pivot_order.hpp"
#include "kkt/step_solver.hpp"
#include "linalg/signed_ldl.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

// An order for two threads may make the factor this much larger, which one thread hardly notices.
constexpr double kMostGrowth = 1.1;

class Augmented final : public StepSolver {
 public:
  Augmented(const ReducedSystem& system, Context& context) {
    Vector signs;
    const Indices kept = split(system, signs, context);
    const auto analyseSafely = [&](Indices order) {
      deferWeakPivots(system, kept, order);
      return analyse(assembly_->lower(), std::move(order));
    };
    Symbolic symbolic = analyseSafely(findOrder(assembly_->lower(), context));
    if (auto order = orderFromBothEnds(symbolic)) {
      context.deadline.check();
      Symbolic twoEnded = analyseSafely(std::move(*order));
      if (twoEnded.entries <= kMostGrowth * symbolic.entries) symbolic = std::move(twoEnded);
    }
    context.memory.require(symbolic.entries * sizeof(double), "the factor");
    solvesPerFactor_ = solvesPerFactorOf(symbolic.flops, symbolic.entries, system);
    assembly_->arrange(symbolic.order, context);
    reserveEach(kept.size(), laterNodes_, laterSlots_, diagonal_);
    for (const Index k : symbolic.order) {
      const bool extra = kept[k] >= system.nodes();
      laterNodes_.push_back(extra ? kNone : kept[k]);
      laterSlots_.push_back(extra ? kNone : system.slot[kept[k]]);
      diagonal_.push_back(signs[k]);
    }
    ldl_.emplace(std::move(symbolic), diagonal_, context);
    scales_.resize(firstNodes_.size());
    y_.resize(ldl_->solveLength());
  }

  bool factor(const ReducedSystem& system, Context& context) override {
    forEachIndex(context.team, sizeOf(scales_),
                 [&](Index t) { scales_[t] = 1 / std::sqrt(system.diagonal[firstNodes_[t]]); });
    forEachIndex(context.team, sizeOf(diagonal_), [&](Index k) {
      const Index node = laterNodes_[k];
      if (node != kNone) diagonal_[k] = system.sign(node) * system.diagonal[node];
    });
    assembly_->assemble(system.entries, scales_, diagonal_, context);
    return ldl_->factor(assembly_->lower(), assembly_->values(), context);
  }

  void solve(const ReducedSystem& /*system*/, double* v, Team& team) override {
    const Index* slots = laterSlots_.data();
    double* y = y_.data();
    forEachIndex(team, sizeOf(laterSlots_),
                 [=](Index k) { y[k] = slots[k] == kNone ? 0 : v[slots[k]]; });
    assembly_->eliminate(firstSlots_, scales_, v, y, team);
    ldl_->solve(y, team);
    assembly_->substitute(firstSlots_, scales_, y, v, team);
    forEachIndex(team, sizeOf(laterSlots_), [=](Index k) {
      if (slots[k] != kNone) v[slots[k]] = y[k];
    });
  }

  [[nodiscard]] double solvesPerFactor() const override { return solvesPerFactor_; }

 private:
  /// Sets up the assembly. Returns the nodes that are left, and gives the signs of their pivots.
  Indices split(const ReducedSystem& system, Vector& signs, Context& context) {
    std::vector<char> first = chooseFirstPivots(system);
    Terms terms;
    Indices kept;
    Indices number;  // Of each node, among the terms or among those kept.
    const std::size_t firsts = std::count(first.begin(), first.end(), true);
    const std::size_t all = nodesWithExtras(system);
    first.resize(all, false);
    reserveEach(firsts, firstNodes_, firstSlots_, terms.sign);
    reserveEach(all - firsts, kept, signs);
    number.reserve(all);
    for (Index i = 0; i < sizeOf(first); ++i) {
      Indices& list = first[i] ? firstNodes_ : kept;
      number.push_back(sizeOf(list));
      list.push_back(i);
      if (first[i]) {
        firstSlots_.push_back(system.slot[i]);
        terms.sign.push_back(-system.sign(i));
      } else {
        signs.push_back(pivotSign(system, i));
      }
    }
    std::vector<Link> links;
    links.reserve(system.entries.size());
    forEachEdge(system, [&](Index a, Index b, Index entry) {
      if (!first[a] && !first[b]) links.push_back({number[b], number[a], entry});
    });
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
    assembly_.emplace(sizeOf(kept), std::move(terms), std::move(links), context);
    return kept;
  }

  Indices firstNodes_;
  Indices firstSlots_;
  Indices laterNodes_;  // In pivot order; kNone for a wide cone's extra nodes.
  Indices laterSlots_;
  Vector scales_;
  Vector diagonal_;
  Vector y_;
  std::optional<Assembly> assembly_;
  std::optional<SignedLdl> ldl_;
  double solvesPerFactor_ = 0;
};

}  // namespace

std::unique_ptr<StepSolver> makeAugmented(const ReducedSystem& system, Context& context) {
  return std::make_unique<Augmented>(system, context);
}

}  // namespace coneprog
