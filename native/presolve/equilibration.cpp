#include "presolve/equilibration.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

namespace coneprog {
namespace {

// Geometric means forget the units that a problem came in, and a few rounds get most of the way.
constexpr int kMeanRounds = 5;
// In those means, no entry counts as smaller than this, as a logarithm: it may be mere noise.
constexpr float kLeastEntry = -12;
// The means are skipped if the columns' factors, as logarithms, have a mean square below this.
// Such units are the modeller's own, and say more about the size of x than the entries do.
constexpr double kNaturalSpread = 1;
// Without cones they are tried all the same if the entries' logarithms have a mean square above the
// first of these, and kept if they leave less than the second of it: small entries were then units.
constexpr double kWideSpread = 4;
constexpr double kSpreadLeft = 1.0 / 3;
// A column whose every entry is above this, as a logarithm, is in odd units.
constexpr float kHugeEntry = 12;
// A row that the origin satisfies by more than this is shrunk, as it is probably idle.
constexpr double kIdleSlack = 1e3;
// The size of b or c is this quantile of its entries, so that a few huge ones do not set it.
constexpr double kTypicalQuantile = 0.9;
// The size of H's slopes is their median: few variables reach the typical size of b.
constexpr double kMedian = 0.5;
// Keeps every factor a normal number.
constexpr float kLargestExponent = 1020;

// The format of a double.
constexpr int kMantissaBits = 52;
constexpr float kExponentBias = 1023;

using Logs = Array<float>;

/// log₂|v| to within 0.09, from the bits of v.
float roughLog(double v) {
  std::int64_t bits = 0;
  v = std::abs(v);
  std::memcpy(&bits, &v, sizeof bits);
  return static_cast<float>(static_cast<double>(bits) / static_cast<double>(1LL << kMantissaBits) -
                            kExponentBias);
}

double powerOfTwo(float exponent) {
  const float rounded =
      std::clamp(exponent, -kLargestExponent, kLargestExponent) + kExponentBias + 0.5F;
  const std::int64_t bits = static_cast<std::int64_t>(rounded) << kMantissaBits;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// The mean or the largest of some logarithms, or 0 if there are none.
template <bool Mean>
struct Typical {
  float total = Mean ? 0 : -HUGE_VALF;
  Index count = 0;

  void add(float value) {
    total = Mean ? total + value : std::max(total, value);
    ++count;
  }
  [[nodiscard]] float value() const {
    return count == 0 ? 0 : Mean ? total / static_cast<float>(count) : total;
  }
};

/// Finds row and column factors, as logarithms. A cone's rows share one, and bounds take no part.
class Balancer : public MatrixScaling {
 public:
  explicit Balancer(const ConicProblem& problem)
      : MatrixScaling{Logs(problem.rows()), Logs(problem.columns()),
                      std::vector<bool>(problem.columns())},
        problem_(problem),
        logs_(problem.A.value.size()) {
    std::transform(problem.A.value.begin(), problem.A.value.end(), logs_.begin(), roughLog);
    for (Index j = 0; j < problem.H.rows(); ++j) {
      if (const double h = diagonalOf(problem.H, j); h > 0) roots_.push_back({j, roughLog(h) / 2});
    }
  }

  /// Moves the rows, and then the columns, by `share` of the way to a typical entry of 1.
  template <bool Mean>
  void round(float share = 1) {
    const RowMatrix& A = problem_.A;
    const float floor = Mean ? kLeastEntry : -HUGE_VALF;
    Array<Typical<Mean>> byColumn(columns.size());
    forEachGroup([&](const Cone& group) {
      Typical<Mean> typical;
      for (Index r = 0; r < group.size; ++r) {
        for (Index k = A.start[group.row(r)]; k < A.start[group.row(r) + 1]; ++k)
          if (A.value[k] != 0)
            typical.add(std::max(logs_[k] + columns[A.column[k]], floor - rows[group.first]));
      }
      const float row = rows[group.first] - share * (typical.value() + rows[group.first]);
      for (Index r = 0; r < group.size; ++r) {
        rows[group.row(r)] = row;
        for (Index k = A.start[group.row(r)]; k < A.start[group.row(r) + 1]; ++k)
          if (A.value[k] != 0)
            byColumn[A.column[k]].add(std::max(logs_[k] + row, floor - columns[A.column[k]]));
      }
    });
    Typical<Mean> typical;
    for (const auto& [j, log] : roots_) typical.add(std::max(log + columns[j], floor - rootsRow));
    rootsRow -= share * (typical.value() + rootsRow);
    for (const auto& [j, log] : roots_)
      byColumn[j].add(std::max(log + rootsRow, floor - columns[j]));
    for (Index j = 0; j < sizeOf(columns); ++j) {
      columns[j] -= share * (byColumn[j].value() + columns[j]);
      reached[j] = byColumn[j].count > 0;
    }
  }

  /// The mean square of the scaled entries, as logarithms.
  [[nodiscard]] double spread() const {
    const RowMatrix& A = problem_.A;
    double squares = 0;
    double count = 0;
    forEachGroup([&](const Cone& group) {
      for (Index r = 0; r < group.size; ++r) {
        for (Index k = A.start[group.row(r)]; k < A.start[group.row(r) + 1]; ++k) {
          if (A.value[k] == 0) continue;
          const float entry =
              std::max(logs_[k] + rows[group.first] + columns[A.column[k]], kLeastEntry);
          squares += entry * entry;
          ++count;
        }
      }
    });
    return count == 0 ? 0 : squares / count;
  }

  /// Such a column would otherwise shrink its rows, and so hide their other entries.
  void shrinkHugeColumns() {
    const RowMatrix& A = problem_.A;
    Logs least(columns.size(), HUGE_VALF);
    forEachGroup([&](const Cone& group) {
      for (Index r = 0; r < group.size; ++r) {
        for (Index k = A.start[group.row(r)]; k < A.start[group.row(r) + 1]; ++k)
          if (A.value[k] != 0) least[A.column[k]] = std::min(least[A.column[k]], logs_[k]);
      }
    });
    for (Index j = 0; j < sizeOf(columns); ++j) {
      if (least[j] > kHugeEntry && least[j] < HUGE_VALF) columns[j] = -least[j];
    }
  }

  float rootsRow = 0;  ///< H takes part as one more row, of the roots of its diagonal.

 private:
  template <class Visit>
  void forEachGroup(const Visit& visit) const {
    const ConeLayout& layout = problem_.layout;
    for (Index i = 0; i < layout.linear.end; ++i) {
      if (i < layout.linear.begin || rowLength(problem_.A, i) != 1) visit(Cone{i, 1, 1});
    }
    for (const Cone& cone : layout.cones) visit(cone);
  }

  const ConicProblem& problem_;
  Logs logs_;
  Array<std::pair<Index, float>> roots_;
};

/// A typical size of some numbers, ignoring zeros.
class Sizes {
 public:
  void add(double value) {
    if (value != 0) logs_.push_back(roughLog(value));
  }
  [[nodiscard]] bool empty() const { return logs_.empty(); }
  void dropAbove(double size) {
    const auto isAbove = [most = roughLog(size)](float log) { return log > most; };
    logs_.erase(std::remove_if(logs_.begin(), logs_.end(), isAbove), logs_.end());
  }
  [[nodiscard]] double quantile(double share) {
    if (logs_.empty()) return 1;
    const auto at = logs_.begin() + static_cast<std::ptrdiff_t>(
                                        std::ceil(share * static_cast<double>(logs_.size() - 1)));
    std::nth_element(logs_.begin(), at, logs_.end());
    return powerOfTwo(*at);
  }

 private:
  Logs logs_;
};

/// The size of the scaled b, going by the rows that the origin violates, or else by the median of
/// those that it comes near: neither idle bounds nor one tight limit must set it.
double sizeOfConstants(const ConicProblem& problem, const Reals& scaled) {
  Sizes violated;
  Sizes satisfied;
  Sizes noise;
  const auto add = [&](Index row, Sizes& sizes) {
    (std::abs(problem.b[row]) < kNoiseConstant ? noise : sizes).add(scaled[row]);
  };
  for (Index i = 0; i < problem.layout.linear.begin; ++i) add(i, violated);
  forEachCone(problem.layout, [&](const Cone& cone) {
    if (depthIn(cone, scaled) > 0) return add(cone.first, satisfied);
    for (Index k = 0; k < cone.size; ++k) add(cone.row(k), violated);
  });
  if (!violated.empty()) return violated.quantile(kTypicalQuantile);
  if (satisfied.empty()) return noise.quantile(kTypicalQuantile);
  satisfied.dropAbove(kIdleSlack * satisfied.quantile(0));
  return satisfied.quantile(kMedian);
}

}  // namespace

MatrixScaling findMatrixScaling(const ConicProblem& problem) {
  Balancer balancer(problem);
  balancer.shrinkHugeColumns();
  balancer.round<false>();
  double squares = 0;
  for (const float column : balancer.columns) squares += column * column;
  const bool isNatural = squares < kNaturalSpread * problem.columns();
  const double spread = isNatural && problem.layout.cones.empty() ? balancer.spread() : 0;
  if (isNatural && spread < kWideSpread) return std::move(balancer);
  MatrixScaling natural{balancer.rows, balancer.columns, balancer.reached};

  std::fill(balancer.rows.begin(), balancer.rows.end(), 0);
  std::fill(balancer.columns.begin(), balancer.columns.end(), 0);
  balancer.rootsRow = 0;
  for (int round = 0; round < kMeanRounds; ++round) balancer.round<true>();
  // Rounds on the largest entries, after Ruiz, then undo the pull of small ones.
  for (const float share : {0.5F, 0.5F, 1.0F}) balancer.round<false>(share);
  if (isNatural && balancer.spread() > kSpreadLeft * spread) return natural;
  return std::move(balancer);
}

void equilibrate(ConicProblem& problem, const MatrixScaling& scaling, Units& units) {
  RowMatrix& A = problem.A;
  const ConeLayout& layout = problem.layout;
  units.x.resize(problem.columns());
  units.z.resize(problem.rows());
  Reals& column = units.x;
  Reals& row = units.z;
  std::transform(scaling.columns.begin(), scaling.columns.end(), column.begin(), powerOfTwo);
  std::transform(scaling.rows.begin(), scaling.rows.end(), row.begin(), powerOfTwo);

  Sizes costs;
  for (Index j = 0; j < problem.columns(); ++j) {
    if (scaling.reached[j]) costs.add(problem.c[j] * column[j]);
  }
  double cSize = costs.quantile(kTypicalQuantile);
  // A variable that is in no row but its bounds has only its cost to tell its units.
  for (Index j = 0; j < problem.columns(); ++j) {
    if (!scaling.reached[j] && problem.c[j] != 0)
      column[j] = powerOfTwo(roughLog(cSize) - roughLog(problem.c[j]));
  }
  for (Index i = layout.linear.begin; i < layout.linear.end; ++i) {
    if (rowLength(A, i) == 1 && A.value[A.start[i]] != 0)
      row[i] = powerOfTwo(-roughLog(A.value[A.start[i]] * column[A.column[A.start[i]]]));
  }

  Reals b(problem.rows());
  for (Index i = 0; i < problem.rows(); ++i) b[i] = problem.b[i] * row[i];
  const double bSize = sizeOfConstants(problem, b);
  Sizes slopes;  // Of ½ x'Hx, at an x of typical size.
  for (Index j = 0; j < problem.H.rows(); ++j)
    slopes.add(diagonalOf(problem.H, j) * column[j] * column[j] * bSize);
  if (!slopes.empty()) cSize = std::max(costs.empty() ? 0 : cSize, slopes.quantile(kMedian));
  forEachCone(layout, [&](const Cone& cone) {
    const double excess = depthIn(cone, b) / (bSize * kIdleSlack);
    for (Index k = 0; k < cone.size && excess > 1; ++k)
      row[cone.row(k)] /= std::exp2(std::round(roughLog(excess)));
  });

  for (Index i = 0; i < problem.rows(); ++i) {
    for (Index k = A.start[i]; k < A.start[i + 1]; ++k)
      A.value[k] = A.value[k] * row[i] * column[A.column[k]];
    problem.b[i] = problem.b[i] * row[i] / bSize;
    row[i] *= cSize;
  }
  RowMatrix& H = problem.H;
  for (Index j = 0; j < H.rows(); ++j) {
    for (Index k = H.start[j]; k < H.start[j + 1]; ++k)
      H.value[k] = H.value[k] * column[j] * column[H.column[k]] * (bSize / cSize);
  }
  for (Index j = 0; j < problem.columns(); ++j) {
    problem.c[j] = problem.c[j] * column[j] / cSize;
    column[j] *= bSize;
  }
  units.objective = bSize * cSize;
  problem.offset /= units.objective;
}

}  // namespace coneprog
