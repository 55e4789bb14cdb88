#include "linalg/cholmod.hpp"

#include <cholmod.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <numeric>
#include <string>
#include <utility>

#include "linalg/blas.hpp"

namespace coneprog {
namespace {

// Supernodes are merged less eagerly than CHOLMOD would: our kernel is quick on narrow ones, and
// every stored zero is paid for in each triangular solve. These are its `nrelax` and `zrelax`.
constexpr std::array<std::size_t, 3> kMergedColumns{0, 4, 32};
constexpr std::array<double, 3> kMergedZeros{0.3, 0.1, 0.05};
// Up to this many unknowns, or with this fraction of all entries, no order would repay its
// analysis.
constexpr Index kLargestUnanalysed = 12;
constexpr double kDenseFraction = 0.8;
// From this many flops per entry of the factor, CHOLMOD's supernodal method is its faster one.
constexpr double kSupernodalSwitch = 35;
// Smaller parts are left to minimum degree, which is quicker and there about as good.
constexpr std::size_t kUndissectedUnknowns = 1000;

/// CHOLMOD's settings and workspace, and one factor that lives in them.
class Session {
 public:
  Session() {
    cholmod_start(&common);
    common.print = 0;
    common.nmethods = 1;
  }
  ~Session() {
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  void analyse(cholmod_sparse matrix, int ordering, Index* given = nullptr) {
    common.method[0].ordering = ordering;
    factor = cholmod_analyze_p(&matrix, given, nullptr, 0, &common);
    check();
  }

  void check() const {
    if (common.status >= CHOLMOD_OK) return;
    if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
    requireIndexable(common.status == CHOLMOD_TOO_LARGE ? std::max(common.lnz, 0x1p31) : 0,
                     "the factor");
    throw Error(ErrorCode::Limit,
                "CHOLMOD failed with status " + std::to_string(common.status) + ".");
  }

  cholmod_common common{};
  cholmod_factor* factor = nullptr;
};

/// CHOLMOD only reads its input matrices, though its types do not say so.
cholmod_sparse viewOf(const Pattern& lower, const double* values) {
  static constexpr double kNothing = 0;  // CHOLMOD refuses null arrays, even empty ones.
  const auto writable = [](const void* data) {
    return const_cast<void*>(data != nullptr ? data : &kNothing);
  };
  cholmod_sparse view{};
  view.nrow = view.ncol = lower.size();
  view.nzmax = lower.index.size();
  view.p = writable(lower.start.data());
  view.i = writable(lower.index.data());
  view.x = writable(values);
  view.stype = -1;
  view.itype = CHOLMOD_INT;
  view.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
  view.dtype = CHOLMOD_DOUBLE;
  view.packed = 1;
  return view;
}

Symbolic denseShape(Indices order) {
  const Index n = sizeOf(order);
  Indices rows(n);
  std::iota(rows.begin(), rows.end(), 0);
  const double entries = n * (n + 1.0) / 2;
  return {
      std::move(order), {0, n}, {{0, n}, std::move(rows)}, entries, entries * (2.0 * n + 1) / 3};
}

}  // namespace

bool isDense(const Pattern& lower) {
  const double n = lower.size();
  return n <= kLargestUnanalysed || sizeOf(lower.index) >= kDenseFraction * n * (n + 1) / 2;
}

Symbolic analyse(const Pattern& lower, Indices order) {
  if (lower.size() == 0) return {{}, {0}, {}, 0, 0};
  if (isDense(lower)) return denseShape(std::move(order));
  Session session;
  cholmod_common& common = session.common;
  common.supernodal = CHOLMOD_SUPERNODAL;
  std::copy(kMergedColumns.begin(), kMergedColumns.end(), common.nrelax);
  std::copy(kMergedZeros.begin(), kMergedZeros.end(), common.zrelax);
  session.analyse(viewOf(lower, nullptr), CHOLMOD_GIVEN, order.data());

  const cholmod_factor& factor = *session.factor;
  const auto copy = [](const void* data, std::size_t count) {
    return Indices(static_cast<const Index*>(data), static_cast<const Index*>(data) + count);
  };
  Symbolic result;
  result.order = copy(factor.Perm, factor.n);
  result.firstColumn = copy(factor.super, factor.nsuper + 1);
  result.rows.start = copy(factor.pi, factor.nsuper + 1);
  result.rows.index = copy(factor.s, result.rows.start.back());
  result.entries = common.lnz;
  result.flops = common.fl;
  return result;
}

// CHOLMOD's own dissection asks METIS only for separators. METIS's would take over the process's
// handler for SIGTERM while it ran, and crash if that signal came.
Ordering orderByDissection(const Pattern& lower) {
  Session session;
  cholmod_common& common = session.common;
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.method[0].nd_small = kUndissectedUnknowns;
  // Makes CHOLMOD try the allocation first, since METIS aborts if one fails.
  common.metis_memory = 1;
  session.analyse(viewOf(lower, nullptr), CHOLMOD_NESDIS);
  const auto* order = static_cast<const Index*>(session.factor->Perm);
  return {Indices(order, order + lower.size()), common.lnz, common.fl};
}

struct SparseCholesky::State {
  State() = default;
  ~State() {
    for (cholmod_dense** dense : {&solution, &work, &moreWork})
      cholmod_free_dense(dense, &session.common);
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;

  void solveSupernodal(int system, double* x) {
    cholmod_dense rhs{};
    rhs.nrow = rhs.nzmax = rhs.d = session.factor->n;
    rhs.ncol = 1;
    rhs.x = x;
    rhs.xtype = CHOLMOD_REAL;
    rhs.dtype = CHOLMOD_DOUBLE;
    cholmod_solve2(system, session.factor, &rhs, nullptr, &solution, nullptr, &work, &moreWork,
                   &session.common);
    session.check();
    std::copy_n(static_cast<const double*>(solution->x), rhs.nrow, x);
  }

  /// A column of a simplicial factor, which is held as L D L': its pivot, and then the rest.
  struct Column {
    const double* value;
    const Index* row;
    Index length;
  };
  [[nodiscard]] Column column(Index j) const {
    const cholmod_factor& factor = *session.factor;
    const Index start = static_cast<const Index*>(factor.p)[j];
    return {static_cast<const double*>(factor.x) + start,
            static_cast<const Index*>(factor.i) + start, static_cast<const Index*>(factor.nz)[j]};
  }
  [[nodiscard]] bool isSupernodal() const { return session.factor->is_super != 0; }

  Session session;
  Definiteness kind = Definiteness::Positive;
  double flops = 0;
  Reals inverseRoots;  ///< Of a simplicial factor's pivots, with their signs.
  cholmod_dense* solution = nullptr;
  cholmod_dense* work = nullptr;
  cholmod_dense* moreWork = nullptr;
};

SparseCholesky::SparseCholesky(const Pattern& lower, Indices& order, Definiteness kind,
                               MemoryBudget& memory)
    : state_(std::make_unique<State>()) {
  Session& session = state_->session;
  cholmod_common& common = session.common;
  common.quick_return_if_not_posdef = 1;
  common.grow2 = 0;
  common.supernodal_switch = kSupernodalSwitch;
  if (kind == Definiteness::Quasi) common.supernodal = CHOLMOD_SIMPLICIAL;
  session.analyse(viewOf(lower, nullptr), order.empty() ? CHOLMOD_NATURAL : CHOLMOD_GIVEN,
                  order.data());
  cholmod_factor& factor = *session.factor;
  auto* permutation = static_cast<Index*>(factor.Perm);
  order.assign(permutation, permutation + factor.n);
  std::iota(permutation, permutation + factor.n, 0);
  factor.ordering = CHOLMOD_NATURAL;
  state_->kind = kind;
  state_->flops = common.fl;
  memory.spend(state_->isSupernodal()
                   ? static_cast<double>(factor.xsize + factor.maxcsize) * sizeof(double)
                   : (common.lnz + sizeOf(lower.index)) * (sizeof(double) + sizeof(Index)),
               "the factor");
  if (!state_->isSupernodal()) state_->inverseRoots.resize(factor.n);
}

SparseCholesky::~SparseCholesky() = default;

Index SparseCholesky::factorLeadingColumns(const Pattern& lower, const Reals& values,
                                           const Deadline& deadline) {
  if (values.empty()) return lower.size();
  blas::requireTimeFor(state_->flops * (state_->isSupernodal() ? 1 : kSimplicialSlowness),
                       deadline);
  Session& session = state_->session;
  cholmod_sparse matrix = viewOf(lower, values.data());
  cholmod_factorize(&matrix, session.factor, &session.common);
  session.check();
  const auto factored = static_cast<Index>(session.factor->minor);
  for (Index j = 0; j < std::min(factored, sizeOf(state_->inverseRoots)); ++j) {
    const double pivot = *state_->column(j).value;
    if (!std::isfinite(pivot) || (pivot < 0 && state_->kind == Definiteness::Positive)) return j;
    state_->inverseRoots[j] = std::copysign(1 / std::sqrt(std::abs(pivot)), pivot);
  }
  return factored;
}

void SparseCholesky::solveLower(double* x) {
  if (state_->isSupernodal()) return state_->solveSupernodal(CHOLMOD_L, x);
  for (Index j = 0; j < sizeOf(state_->inverseRoots); ++j) {
    const State::Column column = state_->column(j);
    const double own = x[j];
    for (Index k = 1; k < column.length; ++k) x[column.row[k]] -= column.value[k] * own;
    x[j] = own * std::abs(state_->inverseRoots[j]);
  }
}

void SparseCholesky::solveUpper(double* x) {
  if (state_->isSupernodal()) return state_->solveSupernodal(CHOLMOD_Lt, x);
  for (Index j = sizeOf(state_->inverseRoots) - 1; j >= 0; --j) {
    const State::Column column = state_->column(j);
    // From the far end, so that the unknown found last is needed last.
    double sum = x[j] * state_->inverseRoots[j];
    Index k = column.length - 1;
    for (; k > 1; k -= 2)
      sum -= column.value[k] * x[column.row[k]] + column.value[k - 1] * x[column.row[k - 1]];
    x[j] = k == 1 ? sum - column.value[1] * x[column.row[1]] : sum;
  }
}

void SparseCholesky::pivots(Reals& out) const {
  const cholmod_factor& factor = *state_->session.factor;
  out.resize(factor.n);
  for (Index j = 0; j < sizeOf(state_->inverseRoots); ++j) out[j] = *state_->column(j).value;
  const auto at = [](const void* array, std::size_t k) {
    return static_cast<const Index*>(array)[k];
  };
  for (std::size_t s = 0; state_->isSupernodal() && s < factor.nsuper; ++s) {
    const std::ptrdiff_t height = at(factor.pi, s + 1) - at(factor.pi, s);
    const Index first = at(factor.super, s);
    for (Index j = first; j < at(factor.super, s + 1); ++j) {
      const double root =
          static_cast<const double*>(factor.x)[at(factor.px, s) + (j - first) * (height + 1)];
      out[j] = root * root;
    }
  }
}

}  // namespace coneprog
