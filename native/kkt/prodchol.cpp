// The step solver `prodchol`: the product-form Cholesky factor of Goldfarb and Scheinberg,
//
//   N = L L₁ ⋯ Lₖ D Lₖ' ⋯ L₁' L',
//
// where L is CHOLMOD's factor of the sparse part, and each dense term adds a unit triangular Lₜ
// whose entry (i, j) is pᵢβⱼ. It needs only the two vectors p and β, and stays accurate when the
// sparse part alone is nearly singular.
#include <algorithm>

#include "kkt/normal_equations.hpp"

namespace coneprog {
namespace {

class ProdChol final : public NormalEquations {
 public:
  ProdChol(const ReducedSystem& system, Context& context)
      : NormalEquations(system, NormalForm::Split, context),
        betas_(outsideSigns().size(), Reals(size())),
        d_(size()) {}

 private:
  bool factorNormal(Context& context) override {
    if (!factorInside(context)) return false;
    std::fill(d_.begin(), d_.end(), 1.0);
    for (Index t = 0; t < sizeOf(betas_); ++t) {
      context.deadline.check();
      cholesky().solveLower(outsideTerm(t));
      for (Index earlier = 0; earlier < t; ++earlier) solveLower(earlier, outsideTerm(t));
      if (!absorb(t)) return false;
    }
    return true;
  }

  /// Factors D ± p p' as Lₜ D Lₜ', with a new D.
  bool absorb(Index t) {
    const double* p = outsideTerm(t);
    const double sign = outsideSigns()[t];
    double sum = sign;
    for (Index j = 0; j < size(); ++j) {
      const double ratio = p[j] / d_[j];
      const double next = sum + p[j] * ratio;
      if (!(next * sign > 0)) return false;
      betas_[t][j] = ratio / next;
      d_[j] *= next / sum;
      sum = next;
    }
    return true;
  }

  void solveLower(Index t, double* y) {
    const double* p = outsideTerm(t);
    const double* beta = betas_[t].data();
    double sum = 0;
    for (Index j = 0; j < size(); ++j) {
      y[j] -= p[j] * sum;
      sum += beta[j] * y[j];
    }
  }

  void solveUpper(Index t, double* y) {
    const double* p = outsideTerm(t);
    const double* beta = betas_[t].data();
    double sum = 0;
    for (Index j = size() - 1; j >= 0; --j) {
      y[j] -= beta[j] * sum;
      sum += p[j] * y[j];
    }
  }

  void solveNormal(double* y) override {
    cholesky().solveLower(y);
    for (Index t = 0; t < sizeOf(betas_); ++t) solveLower(t, y);
    for (Index j = 0; j < size(); ++j) y[j] /= d_[j];
    for (Index t = sizeOf(betas_) - 1; t >= 0; --t) solveUpper(t, y);
    cholesky().solveUpper(y);
  }

  Array<Reals> betas_;
  Reals d_;
};

}  // namespace

std::unique_ptr<StepSolver> makeProdChol(const ReducedSystem& system, Context& context) {
  if (auto bordered = makeBordered(system, context)) return bordered;
  return std::make_unique<ProdChol>(system, context);
}

}  // namespace coneprog
