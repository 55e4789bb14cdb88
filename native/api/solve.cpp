#include "api/solve.hpp"

#include <new>

#include "api/convexity.hpp"
#include "api/validate.hpp"

namespace coneprog {
namespace {

Result checkAndDrive(const Problem& problem, const Options& options, Setup* kept,
                     const InputCheck& check) {
  validate(options);
  Context context(options);
  try {
    return drive(problem, options, check, kept, context);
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
    if (differences.curvature) raiseOfH_.reset();
    if (!raiseOfH_) raiseOfH_ = checkConvexity(problem_.get(), context);
    return *raiseOfH_;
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
