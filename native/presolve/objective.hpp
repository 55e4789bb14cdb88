#pragma once

#include "linalg/sparse.hpp"

namespace coneprog {

/// What a run minimises, in the caller's variables: ½ x'Hx + c'x, which is the caller's objective
/// times `sign` and without its offset. A sign of 0 asks for any feasible point.
class Objective {
 public:
  Objective(const Problem& problem, double sign) : problem_(problem), sign_(sign) {}
  explicit Objective(const Problem& problem)
      : Objective(problem, problem.sense == Sense::Maximise ? -1 : 1) {}

  [[nodiscard]] bool isZero() const { return sign_ == 0; }
  [[nodiscard]] bool isQuadratic() const { return !isZero() && !problem_.H.value.empty(); }
  [[nodiscard]] double c(Index j) const { return sign_ * problem_.f[j]; }
  [[nodiscard]] double offset() const { return sign_ * problem_.offset; }

  /// Calls visit(k, Hⱼₖ) for each stored entry in row j of H.
  template <class Visit>
  void forRowOfH(Index j, const Visit& visit) const {
    if (!isQuadratic()) return;
    const Matrix& H = problem_.H;
    for (Index k = H.start[j]; k < H.start[j + 1]; ++k) visit(H.column[k], sign_ * H.value[k]);
  }
  [[nodiscard]] bool isInH(Index j) const { return isQuadratic() && rowLength(problem_.H, j) > 0; }

 private:
  const Problem& problem_;
  double sign_;
};

}  // namespace coneprog
