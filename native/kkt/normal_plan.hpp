#pragma once

#include <memory>
#include <optional>

#include "kkt/assembly.hpp"
#include "kkt/reduced_system.hpp"
#include "linalg/minimum_fill.hpp"
#include "linalg/sparse_cholesky.hpp"

namespace coneprog {

/// How a solver holds the normal equations.
enum class NormalForm {
  Sparse,  ///< One sparse matrix.
  Split,   ///< A sparse matrix, and some dense rank-one terms kept out of it.
  Dense,
};

/// Where a rank-one term of the normal equations comes from.
struct TermOrigin {
  enum class Kind { Node, LargeAxis, SmallAxis };  ///< The last two are u and v of a wide block.
  Kind kind;
  Index index;  ///< Of the node, or of the wide block.
};

/// The structure of N = M + B E⁻¹B', which is left when one side E of a ReducedSystem is
/// eliminated, and M is the other. N is the diagonal of M plus rank-one terms: one per eliminated
/// node, and two per wide cone on either side.
struct NormalPlan {
  Span eliminated;
  Span kept;
  /// Terms look up their numbers in the system's entries, followed by those of B u and B v for
  /// each eliminated wide block, which lie on these patterns.
  Pattern projections;
  Terms wideTerms;  ///< Those of the nodes in eliminated wide blocks, which make up B u and B v.
  Array<TermOrigin> insideOrigins;
  std::optional<Assembly> inside;
  Array<TermOrigin> outsideOrigins;  ///< Positive terms come first.
  Terms outside;
  Ordering ordering;
  std::unique_ptr<SparseCholesky> cholesky;  ///< Of the inside, unless that is held dense.

  [[nodiscard]] bool eliminates(const WideBlock& block) const {
    return block.nodes.begin >= eliminated.begin && block.nodes.begin < eliminated.end;
  }
};

/// Chooses the side to eliminate, and the terms to keep out, by predicted flops.
NormalPlan planNormalEquations(const ReducedSystem& system, NormalForm form, Context& context);

}  // namespace coneprog
