// The step solver `normal`: CHOLMOD's Cholesky factor of the whole normal equations.
#include "kkt/normal_equations.hpp"

namespace coneprog {
namespace {

class Normal final : public NormalEquations {
 public:
  Normal(const ReducedSystem& system, Context& context)
      : NormalEquations(system, NormalForm::Sparse, context) {}

 private:
  bool factorNormal(Context& context) override { return factorInside(context); }

  void solveNormal(double* y) override {
    cholesky().solveLower(y);
    cholesky().solveUpper(y);
  }
};

}  // namespace

std::unique_ptr<StepSolver> makeNormal(const ReducedSystem& system, Context& context) {
  if (auto bordered = makeBordered(system, context)) return bordered;
  return std::make_unique<Normal>(system, context);
}

}  // namespace coneprog
