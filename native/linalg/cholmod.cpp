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
#include "linalg/border.hpp"

namespace coneprog {
namespace {

// Dissection is tried if AMD's order takes this many flops per entry of the matrix. It then tends
// to halve them, which repays it over a solve. An unknown costs it as much as several entries.
constexpr double kFlopsPerEntryWorthDissecting = 4000;
constexpr double kEntriesPerUnknown = 4;
// Supernodes are merged less eagerly than CHOLMOD would: our kernel is quick on narrow ones, and
// every stored zero is paid for in each triangular solve. These are its `nrelax` and `zrelax`.
constexpr std::array<std::size_t, 3> kMergedColumns{0, 4, 32};
constexpr std::array<double, 3> kMergedZeros{0.3, 0.1, 0.05};
// Up to this many unknowns, a dense factor costs less over a solve than any analysis.
constexpr Index kLargestUnanalysed = 12;
// Smaller parts are left to minimum degree, which is quicker and there about as good.
constexpr std::size_t kUndissectedUnknowns = 1000;
// What dissection costs per entry: in time, as flops of BLAS, and in memory, with METIS's indices
// of 64 bits.
constexpr double kDissectionFlopsPerEntry = 2e4;
constexpr double kDissectionBytesPerEntry = 160;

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
  const double entries = n * (n + 1) / 2.0;
  return {std::move(order), {0, n}, {{0, n}, std::move(rows)}, entries, entries * (2 * n + 1) / 3};
}

}  // namespace

Symbolic analyse(const Pattern& lower, Indices order) {
  if (lower.size() == 0) return {{}, {0}, {}, 0, 0};
  if (lower.size() <= kLargestUnanalysed) return denseShape(std::move(order));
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

Indices findOrder(const Pattern& lower, Context& context) {
  Indices order(lower.size());
  std::iota(order.begin(), order.end(), 0);
  if (lower.size() <= kLargestUnanalysed) return order;
  context.deadline.check();
  Session session;
  cholmod_sparse matrix = viewOf(lower, nullptr);
  const std::optional<double> border = findBorder(lower);
  // AMD puts last, unexamined, each row that is longer than `prune_dense` times √n.
  if (border) session.common.method[0].prune_dense = *border / std::sqrt(lower.size());
  cholmod_amd(&matrix, nullptr, 0, order.data(), &session.common);
  session.check();
  if (border) return order;
  const double flops = session.common.fl;
  if (flops <
      kFlopsPerEntryWorthDissecting * (sizeOf(lower.index) + kEntriesPerUnknown * lower.size()))
    return order;

  const auto entries = static_cast<double>(lower.index.size() + order.size());
  context.memory.require(kDissectionBytesPerEntry * entries, "the ordering");
  blas::requireTimeFor(kDissectionFlopsPerEntry * entries, context.deadline);
  // CHOLMOD's own dissection asks METIS only for separators. METIS's would take over the process's
  // handler for SIGTERM while it ran, and crash if that signal came.
  cholmod_common& common = session.common;
  common.supernodal = CHOLMOD_SIMPLICIAL;
  common.method[0].nd_small = kUndissectedUnknowns;
  common.metis_memory =
      1;  // Makes CHOLMOD try the allocation first, since METIS aborts if one fails.
  session.analyse(matrix, CHOLMOD_NESDIS);
  if (common.fl < flops)
    std::copy_n(static_cast<const Index*>(session.factor->Perm), order.size(), order.begin());
  return order;
}

struct SparseCholesky::State {
  explicit State(const Pattern& pattern) : lower(pattern) {}
  ~State() {
    for (cholmod_dense** dense : {&solution, &work, &moreWork})
      cholmod_free_dense(dense, &session.common);
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;

  void solve(int system, double* x) {
    if (lower.size() == 0) return;
    cholmod_dense rhs{};
    rhs.nrow = rhs.nzmax = rhs.d = lower.size();
    rhs.ncol = 1;
    rhs.x = x;
    rhs.xtype = CHOLMOD_REAL;
    rhs.dtype = CHOLMOD_DOUBLE;
    cholmod_solve2(system, session.factor, &rhs, nullptr, &solution, nullptr, &work, &moreWork,
                   &session.common);
    session.check();
    std::copy_n(static_cast<const double*>(solution->x), lower.size(), x);
  }

  const Pattern& lower;
  Session session;
  double flops = 0;
  cholmod_dense* solution = nullptr;
  cholmod_dense* work = nullptr;
  cholmod_dense* moreWork = nullptr;
};

SparseCholesky::SparseCholesky(const Pattern& lower, Context& context)
    : state_(std::make_unique<State>(lower)) {
  Session& session = state_->session;
  session.common.postorder = 0;
  session.common.final_ll = 1;
  session.common.quick_return_if_not_posdef = 1;
  session.analyse(viewOf(lower, nullptr), CHOLMOD_NATURAL);
  state_->flops = session.common.fl;
  const cholmod_factor& factor = *session.factor;
  const double bytes = factor.is_super != 0
                           ? static_cast<double>(factor.xsize + factor.maxcsize) * sizeof(double)
                           : session.common.lnz * (sizeof(double) + sizeof(Index));
  context.memory.spend(bytes, "the factor");
}

SparseCholesky::~SparseCholesky() = default;

bool SparseCholesky::factor(const Vector& values, Context& context) {
  if (values.empty()) return true;
  blas::requireTimeFor(state_->flops, context.deadline);
  Session& session = state_->session;
  cholmod_sparse matrix = viewOf(state_->lower, values.data());
  cholmod_factorize(&matrix, session.factor, &session.common);
  session.check();
  return session.factor->minor == session.factor->n;
}

void SparseCholesky::solveLower(double* x) { state_->solve(CHOLMOD_L, x); }

void SparseCholesky::solveUpper(double* x) { state_->solve(CHOLMOD_Lt, x); }

void SparseCholesky::pivots(Vector& out) const {
  const cholmod_factor& factor = *state_->session.factor;
  const auto* x = static_cast<const double*>(factor.x);
  const auto at = [](const void* array, std::size_t k) {
    return static_cast<const Index*>(array)[k];
  };
  out.resize(factor.n);
  if (factor.is_super == 0) {
    for (std::size_t j = 0; j < factor.n; ++j) out[j] = x[at(factor.p, j)];
  } else {
    for (std::size_t s = 0; s < factor.nsuper; ++s) {
      const std::ptrdiff_t height = at(factor.pi, s + 1) - at(factor.pi, s);
      const Index first = at(factor.super, s);
      for (Index j = first; j < at(factor.super, s + 1); ++j)
        out[j] = x[at(factor.px, s) + (j - first) * (height + 1)];
    }
  }
  for (double& pivot : out) pivot *= pivot;
}

}  // namespace coneprog
