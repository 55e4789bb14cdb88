// The step solver `normal-dense`: the normal equations in dense storage, by Cholesky's factor.
#include <algorithm>

#include "kkt/normal_equations.hpp"
#include "linalg/blas.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {
namespace {

class NormalDense final : public NormalEquations {
 public:
  NormalDense(const ReducedSystem& system, Context& context)
      : NormalEquations(system, NormalForm::Dense, context) {
    const std::size_t entries = static_cast<std::size_t>(size()) * size();
    context.memory.spend(static_cast<double>(entries) * sizeof(double),
                         "the dense normal equations");
    matrix_ = zeros(entries);
  }

 private:
  bool factorNormal(Context& context) override {
    DeadlinePoll poll(context.deadline);
    for (Index j = 0; j < size(); ++j) {
      poll.checkAfter(size() - j);
      double* column = &matrix_[static_cast<std::size_t>(j) * size()];
      std::fill(column + j, column + size(), 0.0);
      for (Index k = lower().start[j]; k < lower().start[j + 1]; ++k)
        column[lower().index[k]] = values()[k];
    }
    return blas::factorCholesky(size(), matrix_.data(), context.deadline);
  }

  void solveNormal(double* y) override { blas::solveCholesky(size(), matrix_.data(), y); }

  Reals matrix_;
};

}  // namespace

std::unique_ptr<StepSolver> makeNormalDense(const ReducedSystem& system, Context& context) {
  return std::make_unique<NormalDense>(system, context);
}

}  // namespace coneprog
