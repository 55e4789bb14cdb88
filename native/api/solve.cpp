#include "api/solve.hpp"

#include <new>
#include <utility>

#include "api/convexity.hpp"
#include "api/driver.hpp"
#include "api/validate.hpp"

namespace coneprog {
namespace {

/// Ends a solve whose H could not be tested in time, before any verdict can rest on it.
Result endOutOfTime(const Problem& problem, Options options, const Deadline& deadline) {
  const double elapsed = deadline.elapsed();
  options.maxTime = 0;
  Context context(options);
  Result result = drive(problem, options, nullptr, context);
  result.time += elapsed;
  result.timings.presolve += elapsed;
  return result;
}

/// Calls `check(context)`, which throws if the problem is bad, and then `run(context)`.
template <class Check, class Run>
Result checkAndRun(const Problem& problem, const Options& options, const Check& check,
                   const Run& run) {
  validate(options);
  Context context(options);
  try {
    try {
      const PhaseTimer timer(context.timings.presolve);
      check(context);
    } catch (const Interrupted&) {
      return endOutOfTime(problem, options, context.deadline);
    }
    return run(context);
  } catch (const std::bad_alloc&) {
    throw context.memory.exhausted();
  }
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  const auto check = [&](Context& context) {
    validate(problem, Parts::all());
    checkConvexity(problem, context);
  };
  const auto run = [&](Context& context) { return drive(problem, options, nullptr, context); };
  return checkAndRun(problem, options, check, run);
}

SolverState::SolverState() : setup_(std::make_unique<Setup>()) {}
SolverState::~SolverState() = default;

Result SolverState::solve(const Options& options) {
  const Problem& problem = problem_.get();
  const auto check = [&](Context& context) {
    const TrackedProblem::Differences differences = problem_.commit();
    if (differences.matrices || differences.curvature) setup_->prepared.reset();
    if (differences.curvature) isKnownConvex_ = false;
    if (!isKnownConvex_) checkConvexity(problem, context);
    isKnownConvex_ = true;
  };
  const auto run = [&](Context& context) { return drive(problem, options, setup_.get(), context); };
  return checkAndRun(problem, options, check, run);
}

std::size_t SolverState::retainedBytes() const {
  return problem_.bytes() + static_cast<std::size_t>(setup_->bytes());
}

struct Solver::Cache : SolverState {};

Solver::Solver() = default;
Solver::~Solver() = default;
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;

Result Solver::solve(const Problem& problem, const Options& options) {
  try {
    if (!cache_) cache_ = std::make_unique<Cache>();
    cache_->problem().assign(problem);
  } catch (const std::bad_alloc&) {
    throw MemoryBudget(options.maxMemory).exhausted();
  }
  return cache_->solve(options);
}

std::size_t Solver::retainedBytes() const { return cache_ ? cache_->retainedBytes() : 0; }

}  // namespace coneprog
