#pragma once

#include <optional>

#include "ipm/residuals.hpp"
#include "kkt/kkt_system.hpp"
#include "kkt/refinement.hpp"

namespace coneprog {

/// A step in the scaled variables of ConeScaling and ReducedSystem.
struct ScaledStep {
  Reals v;               ///< x̃, z̃, and last Δτ.
  Reals q;               ///< The aim for z̃ + W⁻¹Δs.
  double qTau = 0;       ///< The aim for κ Δτ + τ Δκ.
  double reduction = 0;  ///< The share of the residuals that a full step removes.

  explicit ScaledStep(const ConicProblem& problem)
      : v(static_cast<std::size_t>(problem.columns()) + problem.rows() + 1), q(problem.rows()) {}

  [[nodiscard]] const double* z() const { return v.data() + (v.size() - 1 - q.size()); }
  [[nodiscard]] double dTau() const { return v.back(); }
  [[nodiscard]] double dKappa(const Point& point) const {
    return (qTau - point.kappa * dTau()) / point.tau;
  }
};

/// The Newton equations of the homogeneous embedding, with ρ for ScaledStep::reduction:
///
///   H Δx + A'Δz + c Δτ = −ρ dual,    A Δx + Δs − b Δτ = −ρ primal,
///   W Δz + W⁻¹Δs = q,                κ Δτ + τ Δκ = qτ,
///
/// and the linearised equation of the duality gap, τκ + τ (c'x + b'z) + x'Hx = 0. That one decides
/// t = Δτ/τ, and every step is v + t u for two solutions v and u of the KKT system. With q = 0 and
/// τ held, the solution is the least change that the factor measures, and so a projection.
class NewtonSystem {
 public:
  NewtonSystem(const ConicProblem& problem, const ConeScaling& scaling, KktSystem& kkt,
               const Equations& equations, const Residuals& residuals, Team& team);

  /// Gets ready for solves at `point`, once the KKT system is factored there, and solves for
  /// the `first` step along with that.
  /// `tauVanishes` says that τ is expected to fall faster than κ.
  void prepare(const Point& point, bool tauVanishes, ScaledStep& first);

  /// Fills in step.v from the step's aims, without refinement.
  void solve(ScaledStep& step);

  /// Refines the step as far as this iteration needs, and unscales it. `out` gets the step less
  /// shareOfIterate() times the iterate: near a cone's rim, W⁻¹λ and W λ keep few digits of z and
  /// s.
  StepErrors refine(ScaledStep& step, Point& out);
  /// The same without refinement.
  void unscale(const ScaledStep& step, Point& out) const { unscale(step.v, step.q, out); }
  /// The errors of a step, from the residuals where `length` times it has led.
  StepErrors impliedErrors(const ScaledStep& step, double length, const Residuals& after);
  [[nodiscard]] double shareOfIterate(const Reals& v) const {
    return xShare_ * v.back() / point_->tau;
  }

  /// The least changes that have the left sides (0, b), and (c, 0).
  void solveLeastSquares(Point& forB, Point& forC);

  /// Moves a point onto the equations, and perhaps out of the cones. Without `weights` that takes
  /// one solve. With them, it is refined until its weighted residuals have a norm of 1.
  void project(Point& point, const Residuals& of, std::optional<Sides> weights = std::nullopt);

  /// After this, no refinement allocates, unless memory is tight.
  void reserve(MemoryBudget& memory) { refinement_.reserve(scaledResiduals_.size(), memory); }

 private:
  void prepareFromOrigin(Reals& other);
  void prepareFromIterate(Reals& other);
  void setRightSide(ScaledStep& step) const;
  void addTauPart(ScaledStep& step) const;
  void addTauPart(Reals& v, double gapTerms) const;
  void unscale(const Reals& v, const Reals& q, Point& out) const;
  void apply(const Point& change, double share, double sign, Reals& out) const;
  double removeError(Reals& v, bool movesTau, Point& scratch);

  const ConicProblem& problem_;
  const ConeScaling& scaling_;
  KktSystem& kkt_;
  const Equations& equations_;
  const Residuals& residuals_;
  Team& team_;
  const Index n_;
  const Index size_;

  const Point* point_ = nullptr;
  Reals scaledResiduals_;  ///< (T'dual, W⁻¹primal, 0), until a projection solves for it.
  Reals perT_;             ///< u, but for xShare_ times x.
  double xShare_ = 0;
  /// The gap's equation is  tPivot_ t = ρ gap_ + qτ + xShare_ λ'q + gapRow_'v.
  Reals gapRow_;
  double gap_ = 0;
  double tPivot_ = 1;
  Sides weights_{};  ///< Of the two equations' errors, so that 1 is as much as is allowed.
  Reals error_;
  Reals zeros_;
  Point change_;
  Refinement refinement_;
};

}  // namespace coneprog
