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
  Elimination(const ReducedSystem& system, Array<char> first, MemoryBudget& memory, Team& team);
  Elimination(const Elimination&) = delete;
  Elimination& operator=(const Elimination&) = delete;

  /// Renumbers S so that order[k] becomes k. Call it once, before `assemble`.
  void arrange(const ReducedSystem& system, const Indices& order, MemoryBudget& memory);

  /// Instead of that: makes S the part that some blocks of terms add to the unknowns in `order`.
  void restrictTo(const ReducedSystem& system, const Array<char>& isKeptBlock, const Indices& order,
                  MemoryBudget& memory);

  /// Computes the values of S.
  void assemble(const ReducedSystem& system, Context& context);

  /// The halves of a solve that come before and after the one with S: see Substitution.
  [[nodiscard]] Index restLength() const { return substitution_->length(); }
  void forward(Vectors sides, Vectors rests, Team& team) {
    substitution_->forward(scales_, sides, rests, team);
  }
  void backward(Vectors rests, Vectors sides, Team& team) {
    substitution_->backward(scales_, rests, sides, team);
  }

  [[nodiscard]] const TermBlocks& blocks() const { return assembly_->blocks(); }
  /// The node of each term.
  [[nodiscard]] const Indices& firstNodes() const { return firstNodes_; }
  [[nodiscard]] Assembly& assembly() { return *assembly_; }
  [[nodiscard]] const Pattern& lower() const { return assembly_->lower(); }
  /// The node of each unknown of S.
  [[nodiscard]] const Indices& kept() const { return kept_; }

 private:
  void prepareSolves(const ReducedSystem& system);

  Indices firstNodes_;
  Indices kept_;
  Reals scales_;
  Reals diagonal_;
  std::optional<Assembly> assembly_;
  std::optional<Substitution> substitution_;
};

}  // namespace coneprog
