// What the start and the end of a run ask of a cone. With ConeScaling, which serves the steps, and
// approachComplementarity, this is all that a kind of cone has to provide.
#pragma once

#include "cones/conic_problem.hpp"
#include "parallel/team.hpp"

namespace coneprog {

/// Raises each part of s and z that is outside its cone onto the boundary.
void raiseIntoCones(const ConeLayout& layout, Team& team, Point& point);

/// Replaces s and z by the pair with s ∘ z = μ e and the same s / β − β z.
void centrePairs(const ConeLayout& layout, double beta, double mu, Team& team, Point& point);

/// Moves a cone's multipliers to the face of the dual cone on which column j has no share in A'z,
/// or if that is not known, to zero. Calls set(row, value) to do so.
template <class Set>
void moveOffColumn(const ConicProblem& problem, const Cone& cone, Index j, const Reals& z,
                   const Set& set) {
  // The face is an edge if the column is a factor of a product, and so has the head's entry twice.
  const double head = entryOf(problem.At, j, cone.first);
  double edge = 0;
  for (Index k = 1; k < cone.size; ++k) {
    const double entry = entryOf(problem.At, j, cone.row(k));
    const bool isFactor = edge == 0 && std::abs(entry) == std::abs(head);
    const double sign = entry == head ? -1 : 1;
    if (isFactor) edge = (z[cone.first] + sign * z[cone.row(k)]) / 2;
    set(cone.row(k), isFactor ? sign * edge : 0);
  }
  set(cone.first, edge);
}

/// The columns whose own share of −A x lies outside a cone. If the sum does, there is one.
Indices columnsOutside(const RowMatrix& A, const Cone& cone, const Reals& x);

}  // namespace coneprog
