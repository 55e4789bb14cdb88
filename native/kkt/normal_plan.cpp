#include "kkt/normal_plan.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "linalg/ordering.hpp"

namespace coneprog {
namespace {

// Keeping k terms out of n unknowns costs about n k (k + kOutsideSolves) flops in plain loops,
// each worth kPlainFlop in BLAS.
constexpr double kOutsideSolves = 30;
constexpr double kPlainFlop = 4;
// A shorter term is never worth keeping out.
constexpr Index kLeastDenseTerm = 30;
// Eliminating a weak node divides by the shift and loses digits, so it must save this much.
constexpr double kWeakPivotPenalty = 10;

/// One side's terms, before any is kept out.
struct Candidate {
  NormalPlan plan;
  Terms terms;
  Array<TermOrigin> origins;
  Indices outside;
  double extraCost = 0;  // Beyond the sparse factorisation.
  double leastCost = 0;
  double penalty = 1;
};

void copyTerm(const Terms& from, Index t, Terms& to) {
  for (Index k = from.pattern.start[t]; k < from.pattern.start[t + 1]; ++k) {
    to.pattern.index.push_back(from.pattern.index[k]);
    to.source.push_back(from.source[k]);
  }
  to.pattern.endList();
  to.sign.push_back(from.sign[t]);
}

void addNodeTerms(const ReducedSystem& system, Candidate& side) {
  const Pattern& B = system.B;
  const Span eliminated = side.plan.eliminated;
  Terms& terms = side.terms;
  terms.pattern.start = sortIntoBuckets(
      eliminated.size(),
      [&](const auto& put) {
        const bool byRow = eliminated.begin >= system.columns;
        for (Index r = 0; r < B.size(); ++r) {
          for (Index k = B.start[r]; k < B.start[r + 1]; ++k) {
            put(byRow ? r : B.index[k], [&](Index place) {
              terms.pattern.index[place] = byRow ? B.index[k] : r;
              terms.source[place] = k;
            });
          }
        }
      },
      [&](Index count) {
        terms.pattern.index.resize(count);
        terms.source.resize(count);
      });
  terms.sign.assign(eliminated.size(), 1.0);
  for (Index node = eliminated.begin; node < eliminated.end; ++node) {
    side.origins.push_back({TermOrigin::Kind::Node, node});
    if (system.diagonalKind[node] == Diagonal::Shift) side.penalty = kWeakPivotPenalty;
  }
}

void addWideTerms(const ReducedSystem& system, Candidate& side) {
  NormalPlan& plan = side.plan;
  Terms& terms = side.terms;
  Index nextSource = sizeOf(system.entries);
  for (Index b = 0; b < sizeOf(system.wide); ++b) {
    const WideBlock& block = system.wide[b];
    const bool inverted = plan.eliminates(block);
    Indices pattern(block.nodes.size());
    std::iota(pattern.begin(), pattern.end(), block.nodes.begin - plan.kept.begin);
    if (inverted) {
      const Index before = sizeOf(plan.wideTerms.source);
      for (Index node = block.nodes.begin; node < block.nodes.end; ++node) {
        copyTerm(terms, node - plan.eliminated.begin, plan.wideTerms);
      }
      pattern.assign(plan.wideTerms.pattern.index.begin() + before,
                     plan.wideTerms.pattern.index.end());
      std::sort(pattern.begin(), pattern.end());
      pattern.erase(std::unique(pattern.begin(), pattern.end()), pattern.end());
      plan.projections.index.insert(plan.projections.index.end(), pattern.begin(), pattern.end());
    }
    plan.projections.endList();
    requireIndexable(std::max(nextSource, sizeOf(terms.source)) + 2.0 * sizeOf(pattern),
                     "the normal equations");
    Index source = inverted ? nextSource : block.vectors;
    for (const auto kind : {TermOrigin::Kind::LargeAxis, TermOrigin::Kind::SmallAxis}) {
      for (const Index i : pattern) {
        terms.pattern.index.push_back(i);
        terms.source.push_back(source++);
      }
      terms.pattern.endList();
      terms.sign.push_back((kind == TermOrigin::Kind::LargeAxis) != inverted ? 1 : -1);
      side.origins.push_back({kind, b});
    }
    if (inverted) nextSource = source;
  }
}

/// Keeps out as many of the longest terms as gives the least cost. A term of length ℓ that stays
/// in makes a dense block, whose factorisation takes ℓ³/3.
void chooseOutside(Candidate& side, NormalForm form) {
  const Pattern& pattern = side.terms.pattern;
  const double n = side.plan.kept.size();
  const auto cube = [](double length) { return length * length * length / 3; };
  double assembly = 0;
  double longest = 0;
  Indices dense;
  for (Index t = 0; t < pattern.size(); ++t) {
    const double length = pattern.length(t);
    assembly += length * length;
    if (form == NormalForm::Split && length >= kLeastDenseTerm) {
      dense.push_back(t);
    } else {
      longest = std::max(longest, length);
    }
  }
  if (form == NormalForm::Dense) longest = n;
  // A negative term must go out no later than the shorter terms that it is subtracted from.
  std::sort(dense.begin(), dense.end(), [&](Index a, Index b) {
    return std::pair(pattern.length(a), a) > std::pair(pattern.length(b), b);
  });
  side.leastCost = kInfinity;
  Index best = 0;
  for (Index k = 0; k <= sizeOf(dense); ++k) {
    const double next = k < sizeOf(dense) ? pattern.length(dense[k]) : longest;
    const double extra = assembly + kPlainFlop * n * k * (k + kOutsideSolves);
    if (extra + cube(next) < side.leastCost) {
      side.leastCost = extra + cube(next);
      side.extraCost = extra;
      best = k;
    }
    assembly -= next * next;
  }
  side.outside.assign(dense.begin(), dense.begin() + best);
  std::stable_partition(side.outside.begin(), side.outside.end(),
                        [&](Index t) { return side.terms.sign[t] > 0; });
}

Candidate describe(const ReducedSystem& system, Span eliminated, Span kept, NormalForm form) {
  Candidate side;
  side.plan.eliminated = eliminated;
  side.plan.kept = kept;
  addNodeTerms(system, side);
  addWideTerms(system, side);
  chooseOutside(side, form);
  return side;
}

/// Finishes a side's plan, and returns its cost.
double complete(const ReducedSystem& system, Candidate& side, NormalForm form, Context& context) {
  NormalPlan& plan = side.plan;
  const Terms& all = side.terms;
  const auto copy = [&](Index t, Terms& to, Array<TermOrigin>& origins) {
    copyTerm(all, t, to);
    origins.push_back(side.origins[t]);
  };
  std::vector<bool> out(all.sign.size(), false);
  for (const Index t : side.outside) {
    out[t] = true;
    copy(t, plan.outside, plan.outsideOrigins);
  }
  Terms inside;
  for (Index t = 0; t < all.pattern.size(); ++t) {
    if (!out[t]) copy(t, inside, plan.insideOrigins);
  }
  side.terms = {};

  const Index n = plan.kept.size();
  const double square = static_cast<double>(n) * n;
  if (form == NormalForm::Dense)
    context.memory.require(square * sizeof(double), "the dense normal equations");
  Array<Link> links;
  for (const Coupling& coupling : system.couplings)
    links.push_back({coupling.second, coupling.first, sizeOf(system.B.index) + sizeOf(links)});
  plan.inside.emplace(n, std::move(inside), sortByColumn(std::exchange(links, {}), n),
                      context.memory);
  if (form == NormalForm::Dense) {
    plan.ordering.order.resize(n);
    std::iota(plan.ordering.order.begin(), plan.ordering.order.end(), 0);
    plan.ordering.entries = square / 2;
    plan.ordering.flops = square * n / 3;
  } else {
    plan.ordering = findFirstOrder(plan.inside->lower());
    improveOrder(plan.inside->lower(), plan.ordering, context);
    context.memory.require(plan.ordering.entries * sizeof(double), "the factor");
  }
  return (plan.ordering.flops + side.extraCost) * side.penalty;
}

}  // namespace

NormalPlan planNormalEquations(const ReducedSystem& system, NormalForm form, Context& context) {
  const Span columns{0, system.columns};
  const Span rows{system.columns, system.nodes()};
  std::vector<Candidate> sides;
  // Columns that H couples have no sparse inverse, so they cannot be eliminated.
  if (system.couplings.empty()) sides.push_back(describe(system, columns, rows, form));
  sides.push_back(describe(system, rows, columns, form));
  const auto roughCost = [](const Candidate& side) { return side.leastCost * side.penalty; };
  if (roughCost(sides.back()) < roughCost(sides.front())) std::swap(sides.front(), sides.back());

  Candidate* best = nullptr;
  double least = kInfinity;
  std::optional<Error> refusal;
  for (Candidate& side : sides) {
    if (roughCost(side) >= least) break;  // The rough cost is a lower bound.
    try {
      const double cost = complete(system, side, form, context);
      if (cost < least) best = &side, least = cost;
    } catch (const Error& error) {
      if (!refusal) refusal = error;
    }
  }
  if (best == nullptr) throw Error(*refusal);
  NormalPlan& plan = best->plan;
  if (form != NormalForm::Dense) {
    plan.cholesky = std::make_unique<SparseCholesky>(plan.inside->lower(), plan.ordering.order,
                                                     Definiteness::Positive, context.memory);
  }
  plan.inside->arrange(plan.ordering.order, context.memory);
  return std::move(plan);
}

}  // namespace coneprog
