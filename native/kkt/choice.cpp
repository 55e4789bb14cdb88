#include "kkt/choice.hpp"

namespace coneprog {
namespace {

// A problem is sparse if fewer than this share of its constraints' entries are nonzero.
constexpr double kSparseShare = 0.1;
// `augmented` does less work for each row, column and entry than `prodchol`, and shares it among
// threads. With more of them than this, it saves a millisecond or more over a solve.
constexpr double kWorkForClearSaving = 2000;

}  // namespace

LinearSolver chooseStepSolver(const Problem& problem, const ConicProblem& presolved) {
  const auto rows =
      static_cast<double>(problem.b.size() + problem.beq.size() + problem.cones.constants.size());
  const auto entries = static_cast<double>(problem.A.value.size() + problem.Aeq.value.size() +
                                           problem.cones.matrix.value.size());
  const bool sparse = entries < kSparseShare * rows * static_cast<double>(problem.f.size());
  const double work =
      static_cast<double>(presolved.rows()) + presolved.columns() + sizeOf(presolved.A.value);
  return sparse && !presolved.isQuadratic() && work < kWorkForClearSaving ? LinearSolver::ProdChol
                                                                          : LinearSolver::Augmented;
}

LinearSolver fallbackFor(LinearSolver troubled) {
  return troubled == LinearSolver::Augmented ? LinearSolver::ProdChol : LinearSolver::Augmented;
}

}  // namespace coneprog
