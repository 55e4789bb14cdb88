// With D the diagonal of H, the test is that H + kRounding D is positive definite on the variables
// where D is not zero, and that H is zero elsewhere. No change of a variable's unit alters that.
#include "api/convexity.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <string>

#include "linalg/blas.hpp"
#include "linalg/cholmod.hpp"
#include "linalg/ordering.hpp"
#include "linalg/sparse.hpp"

namespace coneprog {
namespace {

// As a share of √(Hᵢᵢ Hⱼⱼ). A covariance computed as E[xy] − E[x]E[y] is off by ε (mean /
// deviation)², and this allows for means of some thousand deviations.
constexpr double kRounding = 1e-8;
// Ordering and analysing a sparse matrix takes as long as this many dense flops, in all and for
// each entry. A dense factor that costs less is the cheaper test.
constexpr double kFlopsPerAnalysis = 2e5;
constexpr double kFlopsPerAnalysedEntry = 2000;

std::string describeEntry(Index i, Index j, double value) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "H[%d][%d] is %.12g", i, j, value);
  return text.data();
}

[[noreturn]] void refuseCurvature(const std::string& fault, Sense sense) {
  throw Error(
      ErrorCode::Input,
      fault + (sense == Sense::Minimise ? ", but H must be positive semidefinite."
                                        : ", but to maximise, H must be negative semidefinite."));
}

[[noreturn]] void refuseAsymmetry(const Matrix& H, Index i, Index j, double value, double mirror) {
  bool isTriangle = true;
  for (Index row = 0; row < H.rows(); ++row) {
    for (Index k = H.start[row]; k < H.start[row + 1]; ++k) {
      if (H.value[k] != 0 && H.column[k] != row && (H.column[k] > row) != (j > i))
        isTriangle = false;
    }
  }
  std::string message = describeEntry(i, j, value) + " and " + describeEntry(j, i, mirror) +
                        ", but H must be symmetric.";
  if (isTriangle) {
    message += std::string(" It holds only its ") + (j > i ? "upper" : "lower") +
               " triangle, but needs both.";
  }
  throw Error(ErrorCode::Input, message);
}

/// A lower triangle, column by column with the diagonal first, as SparseCholesky takes it.
struct Triangle {
  Pattern pattern;
  Reals values;
};

class ConvexityTest {
 public:
  ConvexityTest(const Problem& problem, Context& context)
      : H_(problem.H),
        sense_(problem.sense),
        sign_(problem.sense == Sense::Minimise ? 1 : -1),
        context_(context),
        roots_(H_.rows()) {}

  void run() {
    readDiagonal();
    Indices variables = withNeighbours(checkEntries());
    if (variables.empty()) return;
    std::sort(variables.begin(), variables.end());
    const double size = sizeOf(variables);
    double entries = 0;
    for (const Index j : variables) entries += rowLength(H_, j) / 2.0;
    const double denseFlops = size * size * size / 3;
    if (denseFlops <= kFlopsPerAnalysis + kFlopsPerAnalysedEntry * entries ||
        entries >= size * size / 4) {
      factorDense(variables);
    } else {
      factorSparse(variables);
    }
  }

 private:
  void readDiagonal() {
    for (Index i = 0; i < H_.rows(); ++i) {
      const auto end = H_.column.begin() + H_.start[i + 1];
      const auto found = std::lower_bound(H_.column.begin() + H_.start[i], end, i);
      if (found == end || *found != i) continue;
      const double value = H_.value[found - H_.column.begin()];
      if (sign_ * value < 0) refuseCurvature(describeEntry(i, i, value), sense_);
      roots_[i] = std::sqrt(sign_ * value);
    }
  }

  /// Checks symmetry and each 2×2 minor. Returns the rows that their diagonal does not dominate.
  [[nodiscard]] Indices checkEntries() const {
    Indices undominated;
    Indices mirrors(H_.start.begin(),
                    H_.start.end());  // Rows in order meet the mirror images in each row in order.
    for (Index i = 0; i < H_.rows(); ++i) {
      double others = 0;
      for (Index k = H_.start[i]; k < H_.start[i + 1]; ++k) {
        const Index j = H_.column[k];
        if (j == i) continue;
        Index& m = mirrors[j];
        while (m < H_.start[j + 1] && H_.column[m] < i) ++m;
        const double mirror = m < H_.start[j + 1] && H_.column[m] == i ? H_.value[m] : 0;
        const double value = H_.value[k];
        const double limit = roots_[i] * roots_[j];
        if (value != 0 && std::abs(value - mirror) > kRounding * std::max(limit, std::abs(value)))
          refuseAsymmetry(H_, i, j, value, mirror);
        if (std::abs(value) > (1 + kRounding) * limit) refuseMinor(i, j, value);
        others += std::abs(value);
      }
      if (others > (1 + kRounding) * roots_[i] * roots_[i]) undominated.push_back(i);
    }
    return undominated;
  }

  [[noreturn]] void refuseMinor(Index i, Index j, double value) const {
    const auto diagonal = [this](Index k) {
      return describeEntry(k, k, sign_ * roots_[k] * roots_[k] + 0.0);
    };
    refuseCurvature(describeEntry(i, j, value) + ", which is too large where " + diagonal(i) +
                        " and " + diagonal(j),
                    sense_);
  }

  /// Adds all that H couples to `variables`. The other blocks of H are dominant, so semidefinite.
  [[nodiscard]] Indices withNeighbours(Indices variables) const {
    if (variables.empty()) return variables;
    Array<char> isListed(H_.rows());
    for (const Index j : variables) isListed[j] = 1;
    for (std::size_t next = 0; next < variables.size() && sizeOf(variables) < H_.rows(); ++next) {
      const Index i = variables[next];
      for (Index k = H_.start[i]; k < H_.start[i + 1]; ++k) {
        if (H_.value[k] == 0 || isListed[H_.column[k]] != 0) continue;
        isListed[H_.column[k]] = 1;
        variables.push_back(H_.column[k]);
      }
    }
    return variables;
  }

  /// H on `variables`, in their order, scaled to a unit diagonal and shifted.
  [[nodiscard]] Triangle scaledTriangle(const Indices& variables) const {
    Indices placeOf(H_.rows(), kNone);
    for (Index place = 0; place < sizeOf(variables); ++place) placeOf[variables[place]] = place;
    Triangle lower;
    reserveEach(H_.value.size() / 2 + variables.size(), lower.pattern.index, lower.values);
    for (const Index j : variables) {
      lower.pattern.index.push_back(placeOf[j]);
      lower.values.push_back(1 + kRounding);
      for (Index k = H_.start[j]; k < H_.start[j + 1]; ++k) {
        const Index i = H_.column[k];
        if (placeOf[i] <= placeOf[j] || H_.value[k] == 0) continue;
        lower.pattern.index.push_back(placeOf[i]);
        lower.values.push_back(sign_ * H_.value[k] / (roots_[i] * roots_[j]));
      }
      lower.pattern.endList();
    }
    return lower;
  }

  void factorDense(const Indices& variables) {
    const double size = sizeOf(variables);
    context_.memory.require(size * size * sizeof(double), "the test of H");
    const Triangle lower = scaledTriangle(variables);
    Reals dense;
    requireDefinite(variables, [&](Index order) {
      blas::requireTimeFor(size * size * size / 3, context_.deadline);
      const auto stride = static_cast<std::size_t>(order);
      dense.assign(stride * stride, 0);
      for (Index j = 0; j < order; ++j) {
        for (Index k = lower.pattern.start[j]; k < lower.pattern.start[j + 1]; ++k) {
          const Index i = lower.pattern.index[k];
          if (i < order) dense[j * stride + i] = lower.values[k];
        }
      }
      return blas::factorCholesky(order, dense.data());
    });
  }

  void factorSparse(const Indices& variables) {
    const Pattern pattern = scaledTriangle(variables).pattern;
    Indices ordered = findOrder(pattern, context_);
    const double spent = context_.memory.spent();
    SparseCholesky cholesky(pattern, ordered, Definiteness::Positive, context_.memory);
    for (Index& place : ordered) place = variables[place];
    const Triangle lower = scaledTriangle(ordered);
    requireDefinite(ordered, [&](Index order) {
      Reals values = lower.values;  // Beyond `order`, only the diagonal is left.
      for (Index j = 0; j < lower.pattern.size(); ++j) {
        for (Index k = lower.pattern.start[j] + 1; k < lower.pattern.start[j + 1]; ++k) {
          if (lower.pattern.index[k] >= order) values[k] = 0;
        }
      }
      return cholesky.factor(lower.pattern, values, context_.deadline);
    });
    context_.memory.rewind(spent);
  }

  /// `isDefinite(order)` tests the block of the first `order` variables. Where the whole is not
  /// definite, bisection finds the variable whose pivot fails.
  template <class Test>
  void requireDefinite(const Indices& variables, const Test& isDefinite) const {
    Index failing = sizeOf(variables);
    if (isDefinite(failing)) return;
    for (Index passing = 1; failing - passing > 1;) {
      const Index middle = passing + (failing - passing) / 2;
      (isDefinite(middle) ? passing : failing) = middle;
    }
    refuseCurvature(std::string("H curves ") + (sense_ == Sense::Minimise ? "down" : "up") +
                        " along a direction that moves variable " +
                        std::to_string(variables[failing - 1]),
                    sense_);
  }

  const Matrix& H_;
  Sense sense_;
  double sign_;
  Context& context_;
  Reals roots_;  ///< √|Hᵢᵢ|
};

}  // namespace

void checkConvexity(const Problem& problem, Context& context) {
  if (!problem.H.value.empty()) ConvexityTest(problem, context).run();
}

}  // namespace coneprog
