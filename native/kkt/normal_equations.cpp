#include "kkt/normal_equations.hpp"

#include <algorithm>
#include <cmath>

#include "support/large_arrays.hpp"

namespace coneprog {

NormalEquations::NormalEquations(const ReducedSystem& system, NormalForm form, Context& context)
    : plan_(planNormalEquations(system, form, context)),
      position_(inverseOf(plan_.ordering.order)),
      entries_(system.entries.size() + 2 * plan_.projections.index.size()),
      scales_(plan_.insideOrigins.size()),
      diagonal_(size()),
      byNode_(system.nodes()),
      y_(size()),
      solvesPerFactor_(solvesPerFactorOf(plan_.ordering.flops, plan_.ordering.entries, system)) {
  const std::size_t outside = plan_.outsideOrigins.size() * size();
  // The solvers keep up to three arrays of this size.
  context.memory.spend(3.0 * sizeof(double) * static_cast<double>(outside), "the dense columns");
  outside_ = zeros(outside);
  plan_.ordering = {};
}

// With d on its diagonal, a wide block's inverse is I/d − u u'/(d largest) + v v'/(d smallest).
double NormalEquations::scaleOf(const ReducedSystem& system, TermOrigin origin) const {
  if (origin.kind == TermOrigin::Kind::Node) return 1 / std::sqrt(system.diagonal[origin.index]);
  const WideBlock& block = system.wide[origin.index];
  if (!plan_.eliminates(block)) return 1;
  const double eigenvalue =
      origin.kind == TermOrigin::Kind::LargeAxis ? block.largest : block.smallest;
  return 1 / std::sqrt(system.diagonal[block.nodes.begin] * eigenvalue);
}

/// Appends B u and B v of each eliminated wide block to the entries.
void NormalEquations::project(const ReducedSystem& system) {
  double* out = std::copy(system.entries.begin(), system.entries.end(), entries_.data());
  const Pattern& projections = plan_.projections;
  const Pattern& terms = plan_.wideTerms.pattern;
  Index term = 0;
  for (Index b = 0; b < sizeOf(system.wide); ++b) {
    const WideBlock& block = system.wide[b];
    if (!plan_.eliminates(block)) continue;
    const Index count = block.nodes.size();
    for (const Index axis : {block.vectors, block.vectors + count}) {
      for (Index k = projections.start[b]; k < projections.start[b + 1]; ++k)
        y_[projections.index[k]] = 0;
      for (Index i = 0; i < count; ++i) {
        for (Index k = terms.start[term + i]; k < terms.start[term + i + 1]; ++k) {
          y_[terms.index[k]] += entries_[plan_.wideTerms.source[k]] * entries_[axis + i];
        }
      }
      for (Index k = projections.start[b]; k < projections.start[b + 1]; ++k)
        *out++ = y_[projections.index[k]];
    }
    term += count;
  }
}

void NormalEquations::loadOutside(const ReducedSystem& system) {
  const Terms& terms = plan_.outside;
  std::fill(outside_.begin(), outside_.end(), 0.0);
  for (Index t = 0; t < terms.pattern.size(); ++t) {
    const double scale = scaleOf(system, plan_.outsideOrigins[t]);
    for (Index k = terms.pattern.start[t]; k < terms.pattern.start[t + 1]; ++k) {
      outsideTerm(t)[position_[terms.pattern.index[k]]] = scale * entries_[terms.source[k]];
    }
  }
}

bool NormalEquations::factor(const ReducedSystem& system, Context& context) {
  context.fitThreads(plan_.inside->bytesPerThread());
  project(system);
  for (Index t = 0; t < sizeOf(scales_); ++t) scales_[t] = scaleOf(system, plan_.insideOrigins[t]);
  for (Index i = 0; i < size(); ++i)
    diagonal_[position_[i]] = system.diagonal[plan_.kept.begin + i];
  plan_.inside->assemble(entries_, scales_, diagonal_, context);
  plan_.inside->inflateDiagonal(system.inflation);
  loadOutside(system);
  return factorNormal(context);
}

/// Multiplies the eliminated nodes of byNode_ by the inverse of their block.
void NormalEquations::divideEliminated(const ReducedSystem& system) {
  for (const WideBlock& block : system.wide) {
    if (!plan_.eliminates(block)) continue;
    const Index count = block.nodes.size();
    const double* u = &system.entries[block.vectors];
    const double* v = u + count;
    double* x = &byNode_[block.nodes.begin];
    const double alongU = dot(u, x, count) / block.largest;
    const double alongV = dot(v, x, count) / block.smallest;
    for (Index k = 0; k < count; ++k) x[k] += alongV * v[k] - alongU * u[k];
  }
  for (Index i = plan_.eliminated.begin; i < plan_.eliminated.end; ++i)
    byNode_[i] /= system.diagonal[i];
}

/// Subtracts from the other side of byNode_ what the nodes `from` contribute through B, times
/// `factor`.
void NormalEquations::subtractCoupling(const ReducedSystem& system, Span from, double factor) {
  const Pattern& B = system.B;
  const bool fromColumns = from.begin < system.columns;
  double* x = byNode_.data();
  double* rows = x + system.columns;
  vectorised([&] {
    for (Index r = 0; r < B.size(); ++r) {
      const Index length = B.length(r);
      const Index* index = B.index.data() + B.start[r];
      const double* value = system.entries.data() + B.start[r];
      // A row's indices increase, so these are all consecutive.
      const bool dense = length > kLanes && index[length - 1] - index[0] == length - 1;
      if (fromColumns) {
        double sum = dense ? dot(value, x + index[0], length) : 0;
        for (Index k = 0; !dense && k < length; ++k) sum += value[k] * x[index[k]];
        rows[r] -= factor * sum;
      } else if (dense) {
        addMultiple(x + index[0], -factor * rows[r], value, length);
      } else {
        const double multiple = factor * rows[r];
        for (Index k = 0; k < length; ++k) x[index[k]] -= value[k] * multiple;
      }
    }
  });
}

// With σ the sign of the eliminated side E:  N y = −σ (r − σ B E⁻¹rₑ),  yₑ = σ E⁻¹(rₑ − B'y).
void NormalEquations::solve(const ReducedSystem& system, double* v, Team& /*team*/) {
  const Span eliminated = plan_.eliminated;
  const Span kept = plan_.kept;
  const double sigma =
      eliminated.size() > 0 ? system.sign(eliminated.begin) : -system.sign(kept.begin);
  for (Index i = 0; i < system.nodes(); ++i) byNode_[i] = v[system.slot[i]];
  divideEliminated(system);
  subtractCoupling(system, eliminated, sigma);
  for (Index i = 0; i < size(); ++i) y_[position_[i]] = -sigma * byNode_[kept.begin + i];
  solveNormal(y_.data());
  for (Index i = 0; i < size(); ++i)
    v[system.slot[kept.begin + i]] = byNode_[kept.begin + i] = y_[position_[i]];
  for (Index i = eliminated.begin; i < eliminated.end; ++i) byNode_[i] = v[system.slot[i]];
  subtractCoupling(system, kept, 1);
  divideEliminated(system);
  for (Index i = eliminated.begin; i < eliminated.end; ++i) v[system.slot[i]] = sigma * byNode_[i];
}

}  // namespace coneprog
