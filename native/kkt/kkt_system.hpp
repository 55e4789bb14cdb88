#pragma once

#include "kkt/analysis.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {

/// The scaled and shifted matrix [H, Â'; Â, −I] of one iteration (see ReducedSystem), with a zero
/// block for the equalities. Its vectors have the columns' entries, and then the rows'.
class KktSystem {
 public:
  KktSystem(const ConicProblem& problem, const ConeScaling& scaling, Context& context);

  /// Must come before all else.
  void use(Analysis& analysis) { analysis_ = &analysis; }

  /// Must begin each run, as the problem may have been scaled anew.
  void load();

  /// Factors for the present scaling. Returns false if that breaks down.
  bool factor(const Shifts& shifts);

  /// Overwrites each right-hand side by its solution.
  void solve(Vectors sides);
  void solve(Reals& v) { solve(Vectors(v.data())); }

  /// v = (T'dual, W⁻¹primal), which takes a right-hand side into this system.
  void scale(const double* dual, const double* primal, Reals& v) const {
    scaleColumns(dual, v.data());
    scaling_.divide(primal, v.data() + problem_.columns());
  }
  void scaleColumns(const double* dual, double* out) const {
    analysis_->system().transform(true, problem_, scaling_, dual, out, context_.team);
  }
  /// Takes a solution v out of it: the x, s and z of the step with W Δz + W⁻¹Δs = q. From
  /// the last two, t times the iterate is left out.
  void unscale(const Reals& v, const Reals& q, Point& out, double t = 0) const {
    analysis_->system().transform(false, problem_, scaling_, v.data(), out.x.data(), context_.team);
    scaling_.unscale(v.data() + problem_.columns(), q.data(), t, out.z, out.s);
  }

  [[nodiscard]] Sides shiftErrors(const Point& step) const {
    return analysis_->system().shiftErrors(shifts_, step);
  }
  [[nodiscard]] double bytes() const { return analysis_->bytes(); }
  [[nodiscard]] LinearSolver method() const { return analysis_->method(); }
  [[nodiscard]] Precision precision() const { return analysis_->precision(); }

 private:
  const ConicProblem& problem_;
  const ConeScaling& scaling_;
  Analysis* analysis_ = nullptr;
  Context& context_;
  Shifts shifts_;
};

}  // namespace coneprog
