// The dense routines agree with their definitions, at sizes on both sides of every block's edge.
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <memory>
#include <random>
#include <thread>

#include "linalg/blas.hpp"
#include "linalg/product_kernel.hpp"

namespace {

using namespace coneprog;
using blas::Product;
using blas::Workspace;

const Deadline kNever;
int failures = 0;

void expect(bool holds, const char* claim, Index m, Index n = 0, Index k = 0) {
  if (holds) return;
  std::printf("false for sizes %d, %d, %d: %s\n", m, n, k, claim);
  ++failures;
}

/// Small whole numbers, so that every sum of products is exact; or else fractions.
Reals randomNumbers(Index count, bool whole) {
  std::minstd_rand engine(count);
  Reals numbers(count);
  for (double& x : numbers) x = (static_cast<double>(engine() % 19) - 9) / (whole ? 1 : 9.7);
  return numbers;
}

/// A tile of any shape, in instructions that any processor has.
template <Index Length, Index Registers, Index Columns>
struct PlainTile {
  struct Register : std::array<double, Length> {
    void operator*=(double factor) {
      for (double& x : *this) x *= factor;
    }
    Register operator*(double factor) const {
      Register product = *this;
      product *= factor;
      return product;
    }
    void operator+=(const Register& other) {
      for (Index i = 0; i < Length; ++i) (*this)[i] += other[i];
    }
  };
  static constexpr Index kRegisters = Registers;
  static constexpr Index kColumns = Columns;
  [[gnu::noinline]] static void addProduct(Register& sum, const Register& a, double b) {
    sum += a * b;
  }
};

/// Runs `multiply` on operands that are as they stand or transposed, and returns C with its margin.
template <class Multiply>
Reals productOf(Index m, Index n, Index k, int variant, bool whole, const Multiply& multiply) {
  const Reals a = randomNumbers(m * k + 1, whole);
  const Reals b = randomNumbers(n * k + 2, whole);
  const double keep = variant % 3 == 0 ? 0 : 1;
  Reals c = randomNumbers((m + 1) * n, whole);
  if (keep == 0) c[0] = kInfinity;
  const bool transposed = variant % 2 == 1;
  multiply(Product{m,
                   n,
                   k,
                   -1,
                   {a.data(), transposed ? k : 1, transposed ? 1 : m},
                   {b.data(), transposed ? k : 1, transposed ? 1 : n},
                   keep,
                   c.data(),
                   m + 1,
                   variant >= 2});
  return c;
}

void multiplyByDefinition(const Product& p) {
  for (Index j = 0; j < p.n; ++j) {
    for (Index i = p.lowerOnly ? j : 0; i < p.m; ++i) {
      double sum = 0;
      for (Index t = 0; t < p.k; ++t) sum += *p.a.from(i, t).data * *p.b.from(j, t).data;
      double& entry = p.c[i + j * p.stride];
      entry = (p.keep == 0 ? 0 : entry) + p.factor * sum;
    }
  }
}

void checkProduct(Index m, Index n, Index k, Workspace* workspace) {
  for (int variant = 0; variant < 4; ++variant) {
    const Reals exact = productOf(m, n, k, variant, true, multiplyByDefinition);
    const auto isExact = [&](const auto& multiply) {
      return productOf(m, n, k, variant, true, multiply) == exact;
    };
    for (const VectorSet set : {VectorSet::Baseline, VectorSet::Avx2, VectorSet::Avx512}) {
      if (set > widestVectorSet()) break;
      const auto packed = [&](const Product& p) { multiply(p, set, workspace); };
      const auto unpacked = [&](const Product& p) { multiply(p, set, nullptr); };
      expect(isExact(packed), "the product is right", m, n, k);
      expect(productOf(m, n, k, variant, false, packed) ==
                 productOf(m, n, k, variant, false, unpacked),
             "a failed allocation changes no bit", m, n, k);
    }
    expect(productOf(m, n, k, variant, false, [](const Product& p) { multiply(p); }) ==
               productOf(m, n, k, variant, false, [](const Product& p) { multiply(p, kNever); }),
           "a deadline changes no bit", m, n, k);
    expect(isExact([&](const Product& p) {
             blas::ProductKernel<PlainTile<8, 3, 8>>::run(p, workspace);
           }),
           "AVX-512's shape of tile is right", m, n, k);
  }
}

/// Whether A x = b, to rounding.
bool solves(const Reals& a, const Reals& x, Reals b) {
  const Index n = sizeOf(x);
  double size = 1;
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) b[i] -= a[i + j * n] * x[j];
    size += std::abs(x[j]);
  }
  return std::all_of(b.begin(), b.end(), [&](double r) { return std::abs(r) < 1e-13 * n * size; });
}

void checkFactors(Index n) {
  const Reals b = randomNumbers(n, false);
  Reals general = randomNumbers(n * n, false);
  if (n == 1) general[0] = 2;
  Reals factors = general;
  Reals x = b;
  Indices pivots(n);
  expect(blas::factorLu(n, factors.data(), pivots.data(), kNever), "LU exists", n);
  blas::solveLu(n, factors.data(), pivots.data(), x.data());
  expect(solves(general, x, b), "LU solves", n);
  factors = general;
  std::fill_n(factors.begin() + n / 2 * n, n, 0.0);
  expect(!blas::factorLu(n, factors.data(), pivots.data(), kNever), "a zero column has no LU", n);

  Reals definite(general.size());
  blas::multiplyAtB(n, n, n, {general.data(), n}, {general.data(), n}, {definite.data(), n},
                    kNever);
  for (Index j = 0; j < n; ++j) definite[j + j * n] += 1;
  factors = definite;
  x = b;
  expect(blas::factorCholesky(n, factors.data(), kNever), "Cholesky's factor exists", n);
  blas::solveCholesky(n, factors.data(), x.data());
  expect(solves(definite, x, b), "Cholesky's factor solves", n);
  const Index bad = 2 * n / 3;
  definite[bad + bad * n] = -1;
  expect(blas::factorLeadingColumns(n, {definite.data(), n}, kNever) == bad,
         "the bad pivot is found", n);
}

void checkManyCallers() {
  constexpr Index kCallers = 200;
  const auto run = [] {
    return productOf(40, 40, 40, 1, false, [](const Product& p) { multiply(p); });
  };
  std::atomic<Index> started{0};
  Array<Reals> results(kCallers);
  Array<std::thread> callers;
  for (Reals& result : results) {
    callers.emplace_back([&] {
      run();
      for (++started; started < kCallers;)
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
      result = run();
    });
  }
  for (std::thread& caller : callers) caller.join();
  expect(std::count(results.begin(), results.end(), run()) == kCallers,
         "callers do not disturb each other", kCallers);
}

}  // namespace

int main() {
  const auto workspace = std::make_unique<Workspace>();
  for (Index m = 1; m <= 26; ++m) {
    for (Index n = 1; n <= 10; ++n) checkProduct(m, n, (m + n) % 7, workspace.get());
  }
  checkProduct(2 * Workspace::kRows + 5, 35, Workspace::kInner + 3, workspace.get());
  checkProduct(Workspace::kRows + 13, 9, 2 * Workspace::kInner, workspace.get());
  checkProduct(Workspace::kColumns + 30, Workspace::kColumns + 9, 2, workspace.get());
  for (const Index n : {1, 2, 7, 8, 9, 17, 32, 33, 70, 203}) checkFactors(n);
  checkManyCallers();
  return failures == 0 ? 0 : 1;
}
