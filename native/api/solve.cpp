#include "api/solve.hpp"

#include <new>
#include <utility>

#include "api/convexity.hpp"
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

/// Solves after `check(context)`, which throws if the problem is bad and returns hasRoundedH.
template <class Check>
Result checkAndDrive(const Problem& problem, const Options& options, Setup* kept,
                     const Check& check) {
  validate(options);
  Context context(options);
  try {
    bool hasRoundedH = false;
    try {
      const PhaseTimer timer(context.timings.presolve);
      hasRoundedH = check(context);
    } catch (const Interrupted&) {
      return endOutOfTime(problem, options, context.deadline);
    }
    Result result = drive(problem, options, kept, context);
    result.hasRoundedH = hasRoundedH;
    return result;
  } catch (const std::bad_alloc&) {
    throw context.memory.exhausted();
  }
}

}  // namespace

Result solve(const Problem& problem, const Options& options) {
  return checkAndDrive(problem, options, nullptr, [&](Context& context) {
    validate(problem, Parts::all());
    return checkConvexity(problem, context);
  });
}

Result SolverState::solve(const Options& options) {
  return checkAndDrive(problem_.get(), options, &setup_, [&](Context& context) {
    const TrackedProblem::Differences differences = problem_.commit();
    if (differences.matrices || differences.curvature) setup_.prepared.reset();
    if (differences.curvature) hasRoundedH_.reset();
    if (!hasRoundedH_) hasRoundedH_ = checkConvexity(problem_.get(), context);
    return *hasRoundedH_;
  });
}

std::size_t SolverState::retainedBytes() const {
  return problem_.bytes() + static_cast<std::size_t>(setup_.bytes());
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
