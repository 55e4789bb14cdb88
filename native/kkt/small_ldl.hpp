#pragma once

#include "kkt/small_panels.hpp"
#include "linalg/signed_ldl.hpp"

namespace coneprog {

/// L D L' on the small panels: right-looking, and otherwise as SignedLdl, which takes what is left.
class SmallLdl {
 public:
  SmallLdl(const ReducedSystem& system, const PanelSplit& split, Context& context);

  /// Returns false if the result is not finite.
  bool factor(const ReducedSystem& system, Team& team);
  /// The matrix that is then left.
  [[nodiscard]] LdlInput remainder() const;

  /// A vector has the small panels' unknowns, the large ones', and then scratch space.
  [[nodiscard]] const Indices& nodes() const { return panels_.nodes; }
  [[nodiscard]] Index firstLarge() const { return panels_.end().unknown; }
  [[nodiscard]] Index solveLength() const {
    return sizeOf(panels_.nodes) + sizeOf(panels_.rowSharing.spills);
  }
  [[nodiscard]] Reals largeSigns() const { return {signs_.begin() + firstLarge(), signs_.end()}; }

  /// Solve with L D, and with L'. T is double, or Pair for two interleaved vectors.
  template <class T>
  void forward(double* y, Team& team) const;
  template <class T>
  void backward(double* y, Team& team) const;

 private:
  void load(const ReducedSystem& system, Team& team);

  SmallPanels panels_;
  Reals signs_;
  Reals cells_;  ///< And then the slots. A finished pivot's cell has its inverse.
};

}  // namespace coneprog
