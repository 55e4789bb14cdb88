#include "linalg/blas.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "linalg/product.hpp"
#include "linalg/simd.hpp"

namespace coneprog::blas {
namespace {

// Triangles up to this size are left to plain loops. Larger ones are halved, which moves nearly all
// of their work into products.
constexpr Index kPlainSize = 8;

Operand asIs(Input a) { return {a.data, 1, a.stride}; }
Operand transposed(Input a) { return {a.data, a.stride, 1}; }

/// About half of n, and a multiple of kPlainSize.
Index firstHalf(Index n) { return (n / 2 + kPlainSize - 1) / kPlainSize * kPlainSize; }

/// y −= A x, where A is m×n. The entries of x are `step` apart.
inline void subtractColumns(Index m, Index n, Input a, const double* x, std::ptrdiff_t step,
                            double* __restrict y) {
  for (Index j = 0; j < n; j += kStrip) {
    withWidth(n - j, [&](auto width) {
      std::array<double, width> factor{};
      for (Index c = 0; c < width; ++c) factor[c] = x[(j + c) * step];
      const double* __restrict strip = a.at(0, j);
      const std::ptrdiff_t stride = a.stride;
      for (Index i = 0; i < m; ++i) {
        double sum = strip[i] * factor[0];
        for (Index c = 1; c < width; ++c) sum += strip[i + c * stride] * factor[c];
        y[i] -= sum;
      }
    });
  }
}

/// y −= A'x, where A is m×n.
inline void subtractDots(Index m, Index n, Input a, const double* x, double* y) {
  for (Index j = 0; j < n; j += kStrip) {
    withWidth(n - j, [&](auto width) {
      Lanes sums[width] = {};
      Index i = 0;
      for (; i + kLanes <= m; i += kLanes) {
        for (Index c = 0; c < width; ++c)
          sums[c] += load<Lanes>(a.at(i, j + c)) * load<Lanes>(x + i);
      }
      for (Index c = 0; c < width; ++c) {
        double sum = sumOf(sums[c]);
        for (Index rest = i; rest < m; ++rest) sum += *a.at(rest, j + c) * x[rest];
        y[j + c] -= sum;
      }
    });
  }
}

inline void scale(double* x, Index length, double factor) {
  for (Index i = 0; i < length; ++i) x[i] *= factor;
}

void exchangeRows(Output a, Span columns, const Index* pivots, Span steps) {
  for (Index j = columns.begin; j < columns.end; ++j) {
    double* column = a.at(0, j);
    for (Index i = steps.begin; i < steps.end; ++i) std::swap(column[i], column[pivots[i]]);
  }
}

/// B = L⁻¹B, where B is m×n and L is lower triangular with a unit diagonal.
void solveUnitL(Index m, Index n, Input l, Output b, const Deadline& deadline) {
  if (m > kPlainSize) {
    const Index half = firstHalf(m);
    solveUnitL(half, n, l, b, deadline);
    multiply(
        {m - half, n, half, -1, asIs(l.from(half, 0)), transposed(b), 1, b.at(half, 0), b.stride},
        deadline);
    solveUnitL(m - half, n, l.from(half, half), b.from(half, 0), deadline);
    return;
  }
  for (Index i = 1; i < m; ++i) {
    for (Index j = 0; j < n; ++j) {
      double sum = *b.at(i, j);
      for (Index p = 0; p < i; ++p) sum -= *l.at(i, p) * *b.at(p, j);
      *b.at(i, j) = sum;
    }
  }
}

/// Eliminates some columns of an n×n matrix with partial pivoting, and touches no others.
bool eliminate(Index n, Output a, Span columns, Index* pivots, const Deadline& deadline) {
  if (columns.size() > kPlainSize) {
    const Span left{columns.begin, columns.begin + firstHalf(columns.size())};
    const Span right{left.end, columns.end};
    if (!eliminate(n, a, left, pivots, deadline)) return false;
    exchangeRows(a, right, pivots, left);
    const Output u = a.from(left.begin, right.begin);
    solveUnitL(left.size(), right.size(), a.from(left.begin, left.begin), u, deadline);
    multiply({n - left.end, right.size(), left.size(), -1, asIs(a.from(left.end, left.begin)),
              transposed(u), 1, a.at(left.end, right.begin), a.stride},
             deadline);
    if (!eliminate(n, a, right, pivots, deadline)) return false;
    exchangeRows(a, left, pivots, right);
    return true;
  }
  for (Index j = columns.begin; j < columns.end; ++j) {
    double* column = a.at(0, j);
    const auto isSmaller = [](double x, double y) { return std::abs(x) < std::abs(y); };
    pivots[j] = static_cast<Index>(std::max_element(column + j, column + n, isSmaller) - column);
    if (column[pivots[j]] == 0) return false;
    exchangeRows(a, columns, pivots, {j, j + 1});
    vectorised([=] {
      const double pivot = column[j];
      for (Index i = j + 1; i < n; ++i) column[i] /= pivot;
      for (Index c = j + 1; c < columns.end; ++c)
        addMultiple(a.at(j + 1, c), -*a.at(j, c), column + j + 1, n - j - 1);
    });
  }
  return true;
}

}  // namespace

void multiplyABt(Index m, Index n, Index k, double factor, Input a, Input b, double keep, Output c,
                 const Deadline& deadline) {
  multiply({m, n, k, factor, asIs(a), asIs(b), keep, c.data, c.stride}, deadline);
}

void multiplyLowerABt(Index m, Index n, Index k, double factor, Input a, Input b, double keep,
                      Output c) {
  multiply({m, n, k, factor, asIs(a), asIs(b), keep, c.data, c.stride, true});
}

void multiplyAtB(Index m, Index n, Index k, Input a, Input b, Output c, const Deadline& deadline) {
  multiply({m, n, k, 1, transposed(a), transposed(b), 0, c.data, c.stride}, deadline);
}

void gram(Index n, Index k, Input a, Output c, const Deadline& deadline) {
  multiply({n, n, k, 1, transposed(a), transposed(a), 0, c.data, c.stride, true}, deadline);
}

void multiplyAAt(Index n, Index k, double factor, Input a, double keep, Output c,
                 const Deadline& deadline) {
  multiply({n, n, k, factor, asIs(a), asIs(a), keep, c.data, c.stride, true}, deadline);
}

void subtractAx(Index m, Index n, Input a, const double* x, double* y) {
  vectorised([=] { subtractColumns(m, n, a, x, 1, y); });
}

void subtractAtx(Index m, Index n, Input a, const double* x, double* y) {
  vectorised([=] { subtractDots(m, n, a, x, y); });
}

void solveL(Index n, Input l, double* x) {
  for (Index begin = 0; begin < n; begin += kPlainSize) {
    const Index end = std::min(begin + kPlainSize, n);
    for (Index j = begin; j < end; ++j) {
      x[j] /= *l.at(j, j);
      for (Index i = j + 1; i < end; ++i) x[i] -= *l.at(i, j) * x[j];
    }
    if (end < n) subtractAx(n - end, end - begin, l.from(end, begin), x + begin, x + end);
  }
}

void solveLt(Index n, Input l, double* x) {
  for (Index end = n; end > 0; end -= kPlainSize) {
    const Index begin = std::max(end - kPlainSize, 0);
    if (end < n) subtractAtx(n - end, end - begin, l.from(end, begin), x + end, x + begin);
    for (Index j = end - 1; j >= begin; --j) {
      x[j] /= *l.at(j, j);
      for (Index i = begin; i < j; ++i) x[i] -= *l.at(j, i) * x[j];
    }
  }
}

void divideByLt(Index m, Index n, Input l, Output b, const Deadline& deadline) {
  if (n > kPlainSize) {
    const Index half = firstHalf(n);
    divideByLt(m, half, l, b, deadline);
    multiplyABt(m, n - half, half, -1, b, l.from(half, 0), 1, b.from(0, half), deadline);
    divideByLt(m, n - half, l.from(half, half), b.from(0, half), deadline);
    return;
  }
  vectorised([=] {
    for (Index j = 0; j < n; ++j) {
      subtractColumns(m, j, b, l.at(j, 0), l.stride, b.at(0, j));
      scale(b.at(0, j), m, 1 / *l.at(j, j));
    }
  });
}

Index factorLeadingColumns(Index n, Output a, const Deadline& deadline) {
  if (n > kPlainSize) {
    const Index half = firstHalf(n);
    const Index factored = factorLeadingColumns(half, a, deadline);
    if (factored < half) return factored;
    divideByLt(n - half, half, a, a.from(half, 0), deadline);
    multiplyAAt(n - half, half, -1, a.from(half, 0), 1, a.from(half, half), deadline);
    return half + factorLeadingColumns(n - half, a.from(half, half), deadline);
  }
  for (Index j = 0; j < n; ++j) {
    double* column = a.at(0, j);
    for (Index p = 0; p < j; ++p) {
      for (Index i = j; i < n; ++i) column[i] -= *a.at(i, p) * *a.at(j, p);
    }
    if (!(column[j] > 0)) return j;
    column[j] = std::sqrt(column[j]);
    scale(column + j + 1, n - j - 1, 1 / column[j]);
  }
  return n;
}

bool factorCholesky(Index n, double* matrix, const Deadline& deadline) {
  return factorLeadingColumns(n, {matrix, n}, deadline) == n;
}

void solveCholesky(Index n, const double* factor, double* x) {
  solveL(n, {factor, n}, x);
  solveLt(n, {factor, n}, x);
}

bool factorLu(Index n, double* matrix, Index* pivots, const Deadline& deadline) {
  return eliminate(n, {matrix, n}, {0, n}, pivots, deadline);
}

void solveLu(Index n, const double* factors, const Index* pivots, double* x) {
  const Input lu{factors, n};
  for (Index j = 0; j < n; ++j) std::swap(x[j], x[pivots[j]]);
  vectorised([=] {
    for (Index j = 0; j < n; ++j) addMultiple(x + j + 1, -x[j], lu.at(j + 1, j), n - j - 1);
    for (Index j = n - 1; j >= 0; --j) {
      x[j] /= *lu.at(j, j);
      addMultiple(x, -x[j], lu.at(0, j), j);
    }
  });
}

}  // namespace coneprog::blas
