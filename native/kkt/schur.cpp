// The step solver `schur`: dense terms go into a small dense Schur complement. With S = L L',
// Y = L⁻¹V and the signs Σ,
//
//   (S + V Σ V')⁻¹ = L⁻ᵀ (I − Y (Σ + Y'Y)⁻¹ Y') L⁻¹.
//
// That cancels badly where S alone is nearly singular. So, after Andersen, such pivots of S are
// propped up, and each prop is taken away again as one more dense term.
#include <algorithm>
#include <cmath>
#include <utility>

#include "kkt/normal_equations.hpp"
#include "linalg/blas.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {
namespace {

// A pivot is propped up if the dense terms add this many times more to its diagonal.
constexpr double kFeeblePivot = 1e6;

class Schur final : public NormalEquations {
 public:
  Schur(const ReducedSystem& system, Context& context)
      : NormalEquations(system, NormalForm::Split, context),
        y_(zeros(outsideSigns().size() * size())) {}

 private:
  struct Prop {
    double urgency;
    Index pivot;
    double size;
  };

  /// k terms can make up for at most k missing ranks, so no more props than that are needed.
  void chooseProps() {
    props_.clear();
    const Index terms = sizeOf(outsideSigns());
    if (terms == 0) return;
    cholesky().pivots(pivots_);
    for (Index j = 0; j < size(); ++j) {
      double dense = 0;
      for (Index t = 0; t < terms && outsideSigns()[t] > 0; ++t)
        dense += outsideTerm(t)[j] * outsideTerm(t)[j];
      if (dense > kFeeblePivot * pivots_[j]) props_.push_back({dense / pivots_[j], j, dense});
    }
    const auto last = props_.begin() + std::min(terms, sizeOf(props_));
    std::partial_sort(props_.begin(), last, props_.end(),
                      [](const Prop& a, const Prop& b) { return a.urgency > b.urgency; });
    props_.erase(last, props_.end());
  }

  bool factorNormal(Context& context) override {
    if (!factorInside(context)) return false;
    chooseProps();
    for (const Prop& prop : props_) values()[lower().start[prop.pivot]] += prop.size;
    if (!props_.empty() && !factorInside(context)) return false;

    const Index terms = sizeOf(outsideSigns());
    const Index count = terms + sizeOf(props_);
    y_.assign(outsideTerm(0), outsideTerm(terms));
    y_.resize(static_cast<std::size_t>(count) * size(), 0.0);
    for (Index k = 0; k < sizeOf(props_); ++k)
      column(terms + k)[props_[k].pivot] = std::sqrt(props_[k].size);
    for (Index t = 0; t < count; ++t) {
      context.deadline.check();
      cholesky().solveLower(column(t));
    }
    complement_.resize(static_cast<std::size_t>(count) * count);
    exchanges_.resize(count);
    weights_.resize(count);
    if (count == 0) return true;
    blas::multiplyAtB(count, count, size(), {y_.data(), size()}, {y_.data(), size()},
                      {complement_.data(), count}, context.deadline);
    for (Index t = 0; t < count; ++t)
      complement_[static_cast<std::size_t>(t) * (count + 1)] += t < terms ? outsideSigns()[t] : -1;
    return blas::factorLu(count, complement_.data(), exchanges_.data(), context.deadline);
  }

  void solveNormal(double* y) override {
    cholesky().solveLower(y);
    for (Index t = 0; t < sizeOf(weights_); ++t) weights_[t] = dot(column(t), y, size());
    blas::solveLu(sizeOf(weights_), complement_.data(), exchanges_.data(), weights_.data());
    for (Index t = 0; t < sizeOf(weights_); ++t) addMultiple(y, -weights_[t], column(t), size());
    cholesky().solveUpper(y);
  }

  double* column(Index t) { return y_.data() + static_cast<std::ptrdiff_t>(t) * size(); }

  Reals pivots_;
  Array<Prop> props_;
  Reals y_;
  Reals complement_;
  Indices exchanges_;
  Reals weights_;
};

}  // namespace

std::unique_ptr<StepSolver> makeSchur(const ReducedSystem& system, Context& context) {
  if (auto bordered = makeBordered(system, context)) return bordered;
  return std::make_unique<Schur>(system, context);
}

}  // namespace coneprog
