#include "linalg/cholmod_session.hpp"

#include <algorithm>
#include <new>
#include <string>
#include <utility>

#include "support/memory_budget.hpp"

namespace coneprog {

CholmodSession::CholmodSession() {
  cholmod_start(&common);
  common.print = 0;
}

CholmodSession::~CholmodSession() {
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
}

// The steps of cholmod_analyze, whose own permutations of the matrix could not be interrupted.
void CholmodSession::analyse(const Pattern& lower, Indices& order, double supernodalSwitch) {
  const Index n = lower.size();
  Indices parent(n);
  Indices postorder(n);
  Indices counts(n);
  const auto onPermuted = [&](Triangle triangle, const auto& call) {
    const Pattern pattern = permute(lower, order, triangle);
    cholmod_sparse matrix = viewOf(pattern, nullptr);
    matrix.stype = triangle == Triangle::Upper ? 1 : -1;
    call(&matrix);
    check();
  };
#if CHOLMOD_MAIN_VERSION >= 5
  factor = cholmod_alloc_factor(n, CHOLMOD_DOUBLE, &common);
#else
  factor = cholmod_allocate_factor(n, &common);
#endif
  check();
  common.fl = common.lnz = 0;
  if (n == 0) return;
  onPermuted(Triangle::Upper,
             [&](cholmod_sparse* matrix) { cholmod_etree(matrix, parent.data(), &common); });
  cholmod_postorder(parent.data(), n, nullptr, postorder.data(), &common);
  check();
  onPermuted(Triangle::Lower, [&](cholmod_sparse* matrix) {
    Indices work(2 * static_cast<std::size_t>(n));
    cholmod_rowcolcounts(matrix, nullptr, 0, parent.data(), postorder.data(), nullptr,
                         counts.data(), work.data(), &work[n], &common);
  });

  // With each node's longest child last, supernodes come out largest.
  cholmod_postorder(parent.data(), n, counts.data(), postorder.data(), &common);
  check();
  const Indices place = inverseOf(postorder);
  Indices newParent(n);
  Indices newOrder(n);
  for (Index k = 0; k < n; ++k) {
    const Index old = postorder[k];
    static_cast<Index*>(factor->ColCount)[k] = counts[old];
    newParent[k] = parent[old] == kNone ? kNone : place[parent[old]];
    newOrder[k] = order[old];
  }
  order = std::move(newOrder);
  if (common.fl / common.lnz < supernodalSwitch) return;
  onPermuted(Triangle::Upper, [&](cholmod_sparse* matrix) {
    cholmod_super_symbolic(matrix, nullptr, newParent.data(), factor, &common);
  });
}

void CholmodSession::check() const {
  // A call of BLAS that was left out does not always show in the status.
  if (common.blas_ok == 0)
    throw Error(ErrorCode::Limit, "CHOLMOD needs a routine or a size that its BLAS lacks.");
  if (common.status >= CHOLMOD_OK) return;
  if (common.status == CHOLMOD_OUT_OF_MEMORY) throw std::bad_alloc();
  requireIndexable(common.status == CHOLMOD_TOO_LARGE ? std::max(common.lnz, 0x1p31) : 0,
                   "the factor");
  throw Error(ErrorCode::Limit,
              "CHOLMOD failed with status " + std::to_string(common.status) + ".");
}

// CHOLMOD only reads its input matrices, though its types do not say so.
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

}  // namespace coneprog
