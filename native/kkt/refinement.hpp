#pragma once

#include <array>
#include <utility>

#include "linalg/vectors.hpp"
#include "support/memory_budget.hpp"

namespace coneprog {

/// Iterative refinement by generalised conjugate residuals, shared by all step solvers. Unlike the
/// plain kind, it never makes the residual grow, and it overcomes a few bad pivots in as many
/// steps.
class Refinement {
 public:
  /// More steps than this rarely help, and each keeps two vectors.
  static constexpr Index kMostSteps = 10;

  /// Makes room for all steps, and touches none of it. Few solves need it all, so where memory is
  /// limited by the caller or is short, each step makes its own when needed.
  void reserve(std::size_t length, MemoryBudget& memory) {
    const double bytesPerStep = 2.0 * sizeof(double) * static_cast<double>(length);
    if (memory.isGiven() || memory.countFitting(bytesPerStep, kMostSteps) < kMostSteps) return;
    for (Direction& direction : basis_) reserveEach(length, direction.change, direction.image);
  }

  /// Improves `solution` until the norm of its `residual` is at most 1, or stops falling, and
  /// returns that norm. correct(residual, change, image) must solve approximately for the change
  /// that would remove a residual, and give what that change does remove.
  template <class Correct>
  double run(Reals& solution, Reals& residual, Team& team, const Correct& correct) {
    // This many steps in a row that each keep this share of the norm mean that rounding is reached.
    constexpr int kMostIdleSteps = 3;
    constexpr double kIdleShare = 0.7;
    double norm = std::sqrt(dot(team, residual, residual));
    int idle = 0;
    for (Index k = 0; k < kMostSteps && norm > 1 && idle < kMostIdleSteps; ++k) {
      Direction& next = basis_[k];
      next.change.resize(solution.size());
      next.image.resize(residual.size());
      correct(residual, next.change, next.image);
      for (Index i = 0; i < k; ++i) {
        const double overlap = dot(team, next.image, basis_[i].image) / basis_[i].squares;
        addMultiple(team, next.image, -overlap, basis_[i].image);
        addMultiple(team, next.change, -overlap, basis_[i].change);
      }
      next.squares = dot(team, next.image, next.image);
      const double length = dot(team, next.image, residual) / next.squares;
      if (!std::isfinite(length)) break;
      addMultiple(team, solution, length, next.change);
      addMultiple(team, residual, -length, next.image);
      const double before = std::exchange(norm, std::sqrt(dot(team, residual, residual)));
      idle = norm > kIdleShare * before ? idle + 1 : 0;
    }
    return norm;
  }

 private:
  struct Direction {
    Reals change;
    Reals image;
    double squares = 0;
  };

  std::array<Direction, kMostSteps> basis_;
};

}  // namespace coneprog
