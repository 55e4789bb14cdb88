// What happens inside CHOLMOD, seen through its allocations: a solve can be stopped, or run out of
// memory, at any of them, and it analyses only once. A system's CHOLMOD is left out.
#include <cholmod.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <random>
#include <set>

#include "coneprog/coneprog.hpp"
#include "linalg/cholmod_session.hpp"
#include "linalg/sparse_cholesky.hpp"
#include "parallel/context.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

#ifdef CONEPROG_SYSTEM_CHOLMOD
int main() {}
#else
namespace {

using namespace coneprog;

int failures = 0;

void expect(bool holds, const char* claim, long at = 0) {
  if (holds) return;
  std::printf("failed: %s (%ld)\n", claim, at);
  ++failures;
}

void* (*const realMalloc)(std::size_t) = SuiteSparse_config_malloc_func_get();
void* (*const realCalloc)(std::size_t, std::size_t) = SuiteSparse_config_calloc_func_get();
long allocations = 0;
long factors = 0;
/// Comes before each allocation, and returns whether that is to fail.
std::function<bool()> onAllocation;

void watchAllocations() {
  SuiteSparse_config_malloc_func_set([](std::size_t bytes) {
    ++allocations;
    return realMalloc(onAllocation && onAllocation() ? PTRDIFF_MAX : bytes);
  });
  SuiteSparse_config_calloc_func_set([](std::size_t count, std::size_t bytes) {
    factors += bytes == sizeof(cholmod_factor) ? 1 : 0;
    return realCalloc(count, bytes);
  });
}

double bytesInUse() {
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
  return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
#else
  return 0;
#endif
}

Options quiet(LinearSolver method) {
  Options options;
  options.display = Display::Off;
  options.linearSolver = method;
  options.threads = 1;
  return options;
}

/// Equalities on random columns, so the factor fills in and dissection is tried.
Problem randomProgram(Index rows) {
  std::mt19937 random(1);
  const auto number = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  Problem p;
  for (Index j = 0; j < 2 * rows; ++j) {
    p.f.push_back(number());
    p.lb.push_back(-1);
    p.ub.push_back(1);
  }
  for (Index i = 0; i < rows; ++i) {
    std::set<Index> columns;
    while (columns.size() < 8) columns.insert(static_cast<Index>(random() % p.f.size()));
    for (const Index j : columns) {
      p.Aeq.column.push_back(j);
      p.Aeq.value.push_back(number());
    }
    p.Aeq.start.push_back(sizeOf(p.Aeq.column));
    p.beq.push_back(0);
  }
  return p;
}

/// Has `trouble` strike at allocations all over a solve. The Solver must then work as a new one.
void strikeEverywhere(const std::function<void(Solver&, const Problem&, Options, long)>& trouble) {
  const Problem problem = randomProgram(1500);
  Options options = quiet(LinearSolver::Normal);
  options.maxIterations = 0;
  allocations = 0;
  const Vector expected = Solver().solve(problem, options).solution->x;
  const long all = allocations;
  expect(all > 300, "METIS takes part", all);
  const double before = bytesInUse();
  for (long at = 1; at < all; at += 1 + (all - at) / 4) {
    Solver solver;
    allocations = 0;
    trouble(solver, problem, options, at);
    onAllocation = nullptr;
    if (at % 4 == 0)
      expect(solver.solve(problem, options).solution->x == expected, "the Solver is unharmed", at);
  }
  expect(bytesInUse() < before + 1e5, "nothing is leaked");
}

void cancel(Solver& solver, const Problem& problem, Options options, long at) {
  std::atomic<bool> isCancelled{false};
  options.cancel = &isCancelled;
  onAllocation = [&] { return isCancelled = allocations >= at, false; };
  expect(solver.solve(problem, options).exitFlag == ExitFlag::Stopped, "it is stopped", at);
  expect(allocations < at + 10, "it does not go on", at);
}

void exhaust(Solver& solver, const Problem& problem, Options options, long at) {
  onAllocation = [&] { return allocations == at; };
  try {
    solver.solve(problem, options);
    expect(false, "a failed allocation is noticed", at);
  } catch (const Error& error) {
    expect(error.code() == ErrorCode::Limit, "a failed allocation is a Limit error", at);
  }
}

/// A band of ones about a diagonal that dominates them. Only a wide one is factored in supernodes.
struct Band {
  Band(Index size, Index width) {
    for (Index j = 0; j < size; ++j) {
      order.push_back(j);
      for (Index i = j; i < std::min(j + width, size); ++i) {
        lower.index.push_back(i);
        values.push_back(i == j ? 2.0 * width : 1);
      }
      lower.endList();
    }
  }

  Pattern lower;
  Reals values;
  Indices order;
};

void interruptFactorisation(Index width) {
  Band band(600, width);
  std::atomic<bool> isCancelled{false};
  Options options;
  options.cancel = &isCancelled;
  Context context(options);
  SparseCholesky cholesky(band.lower, band.order, Definiteness::Positive, context.memory);
  Reals expected;
  expect(cholesky.factor(band.lower, band.values, context.deadline), "it has a factor", width);
  cholesky.pivots(expected);
  allocations = 0;
  cholesky.factor(band.lower, band.values, context.deadline);
  const long last = allocations;
  const double before = bytesInUse();
  for (int repeat = 0; repeat < 50; ++repeat) {
    allocations = 0;
    isCancelled = last == 0;
    // Arithmetic is all that follows the last allocation, which must itself go through.
    SuiteSparse_config_malloc_func_set([](std::size_t bytes) {
      void* block = realMalloc(bytes);
      ++allocations;
      onAllocation();
      return block;
    });
    onAllocation = [&] { return isCancelled = allocations >= last; };
    try {
      cholesky.factor(band.lower, band.values, context.deadline);
      expect(false, "the factorisation is interrupted", width);
    } catch (const Interrupted&) {
    }
  }
  watchAllocations();
  onAllocation = nullptr;
  expect(bytesInUse() < before + 1e4, "an interrupted factorisation leaks nothing", width);
  isCancelled = false;
  Reals pivots;
  cholesky.factor(band.lower, band.values, context.deadline);
  cholesky.pivots(pivots);
  expect(pivots == expected, "the next one is whole", width);
}

/// Two right-hand sides need routines that the package's BLAS does not have.
void askForMissingRoutine() {
  Band band(200, 100);
  CholmodSession session;
  session.analyse(band.lower, band.order, 0);
  cholmod_sparse matrix = viewOf(band.lower, band.values.data());
  cholmod_factorize(&matrix, session.factor, &session.common);
  session.check();
  Reals ones(400, 1.0);
  cholmod_dense sides{200, 2, 400, 200, ones.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
  cholmod_dense* x = cholmod_solve(CHOLMOD_A, session.factor, &sides, &session.common);
  cholmod_free_dense(&x, &session.common);
  try {
    session.check();
    expect(false, "a routine that was left out is noticed");
  } catch (const Error& error) {
    expect(error.code() == ErrorCode::Limit, "a routine that was left out is a Limit error");
  }
}

/// A minimax fit on pairs of nearly equal columns, which normal equations solve only roughly.
Problem illConditionedFit() {
  constexpr Index kPairs = 20;
  Problem p;
  p.f.assign(2 * kPairs, 0);
  p.f.push_back(1);
  for (Index i = 0; i < 4 * kPairs; ++i) {
    for (const double sign : {1, -1}) {
      for (Index k = 0; k < 4; ++k) {
        const Index pair = k / 2;
        p.A.column.push_back(2 * std::min(i / 4, kPairs - 2) + k);
        p.A.value.push_back(sign *
                            (std::sin(i * i + pair) + k % 2 * 1e-3 * std::cos(3 * i * i + k)));
      }
      p.A.column.push_back(2 * kPairs);
      p.A.value.push_back(-1);
      p.A.start.push_back(sizeOf(p.A.column));
      p.b.push_back(sign * std::cos(i));
    }
  }
  return p;
}

void analyseOnce(LinearSolver method) {
  factors = 0;
  expect(solve(illConditionedFit(), quiet(method)).exitFlag == ExitFlag::Optimal,
         "the fit is solved");
  expect(factors == 1, "a named solver's end needs no other's analysis", factors);

  // Free variables make it consider the bordered form, which a factor like this one rules out.
  Options options = quiet(method);
  options.maxIterations = 0;
  const auto allocationsFor = [&](const Problem& problem) {
    allocations = 0;
    solve(problem, options);
    return allocations;
  };
  Problem problem = randomProgram(1500);
  const long bounded = allocationsFor(problem);
  std::fill_n(problem.lb.begin(), 3, -kInfinity);
  std::fill_n(problem.ub.begin(), 3, kInfinity);
  expect(allocationsFor(problem) < bounded + bounded / 10,
         "a form that is not used is not dissected");
}

}  // namespace

int main() {
  watchAllocations();
  strikeEverywhere(cancel);
  strikeEverywhere(exhaust);
  for (const Index width : {5, 200}) interruptFactorisation(width);
  askForMissingRoutine();
  for (const LinearSolver method : {LinearSolver::Normal, LinearSolver::Schur}) analyseOnce(method);
  return failures == 0 ? 0 : 1;
}
#endif
