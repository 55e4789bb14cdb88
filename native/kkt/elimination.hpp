#pragma once

#include <optional>

#include "kkt/assembly.hpp"
#include "kkt/reduced_system.hpp"
#include "kkt/substitution.hpp"

namespace coneprog {

/// Eliminates some nodes of a ReducedSystem at once, which leaves a far smaller quasi-definite
/// matrix S to order and to factor. In S, each wide cone has two extra nodes (see forEachEdge).
class Elimination {
 public:
  /// No two of the nodes marked `first` are adjacent.
  Elimination(const ReducedSystem& system, Array<char> first, MemoryBudget& memory);
  Elimination(const Elimination&) = delete;
  Elimination& operator=(const Elimination&) = delete;

  /// Renumbers S so that order[k] becomes k. Call it once, before `assemble`.
  void arrange(const ReducedSystem& system, const Indices& order, MemoryBudget& memory);

  /// Computes the values of S.
  void assemble(const ReducedSystem& system, Context& context);

  /// Overwrites v as StepSolver::solve does. solveS(y) must solve with S in place, and may use
  /// `room` entries of y.
  template <class Solve>
  void solve(double* v, Index room, Team& team, const Solve& solveS) {
    y_.resize(std::max(room, substitution_->length()));
    reduce(v, team);
    solveS(y_.data());
    expand(v, team);
  }

  [[nodiscard]] Assembly& assembly() { return *assembly_; }
  [[nodiscard]] const Pattern& lower() const { return assembly_->lower(); }
  /// The node of each unknown of S.
  [[nodiscard]] const Indices& kept() const { return kept_; }
  /// The sign of each pivot of S.
  [[nodiscard]] Reals signs(const ReducedSystem& system) const;

 private:
  void reduce(const double* v, Team& team);
  void expand(double* v, Team& team);

  Indices firstNodes_;
  Indices kept_;
  Indices keptSlots_;  ///< kNone for a wide cone's extra nodes.
  Reals scales_;
  Reals diagonal_;
  Reals y_;
  std::optional<Assembly> assembly_;
  std::optional<Substitution> substitution_;
};

}  // namespace coneprog
