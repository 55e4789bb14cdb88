#include "api/driver.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "api/messages.hpp"
#include "ipm/loop.hpp"
#include "kkt/choice.hpp"

namespace coneprog {
namespace {

// A run that stalls short of a tighter tolerance has met rounding, as any other would.
constexpr double kLeastReachableTolerance = 1e-12;

/// Bounds that cross, and infinite limits on the wrong side, need no solve.
std::optional<Ending> findImpossibleLimit(const Problem& p) {
  for (Index j = 0; j < sizeOf(p.lb) && !p.ub.empty(); ++j) {
    if (!(p.lb[j] > p.ub[j]) || std::isinf(p.lb[j]) || std::isinf(p.ub[j])) continue;
    const double multiplier = 0.5 / (p.lb[j] / 2 - p.ub[j] / 2);  // Halved, so as not to overflow.
    if (std::isinf(multiplier)) return Ending{ExitFlag::Infeasible};
    Multipliers conflict = zeroMultipliers(p);
    conflict.lower[j] = conflict.upper[j] = multiplier;
    return Ending{ExitFlag::Infeasible, std::nullopt, std::move(conflict)};
  }
  const auto has = [](const Vector& limits, double value) {
    return std::find(limits.begin(), limits.end(), value) != limits.end();
  };
  if (has(p.lb, kInfinity) || has(p.ub, -kInfinity) || has(p.b, -kInfinity))
    return Ending{ExitFlag::Infeasible};
  return std::nullopt;
}

bool isTrouble(ExitFlag flag) {
  return flag == ExitFlag::StepTooSmall || flag == ExitFlag::Unstable;
}

class Driver {
 public:
  Driver(const Problem& problem, const Options& options, Setup* kept, Context& context)
      : progress_(problem, options, context.deadline),
        task_{problem, options, progress_},
        kept_(kept),
        context_(context),
        unusedStart_(problem.start ? &*problem.start : nullptr) {}

  Result solve() {
    const Problem& problem = task_.problem;
    std::optional<Ending> ending = findImpossibleLimit(problem);
    if (!ending) ending = pursue(Goal::Optimum);
    if (ending->flag == ExitFlag::Unbounded) {  // A ray proves nothing without a feasible point.
      Ending feasibility = pursue(Goal::FeasiblePoint);
      if (feasibility.flag != ExitFlag::Optimal) ending = std::move(feasibility);
    }
    return conclude(std::move(*ending));
  }

 private:
  /// One way to run the loop.
  struct Attempt {
    Goal goal;
    Presolve level;
    LinearSolver method;
    HugeLimits hugeLimits = HugeLimits::Ignored;
    Precision precision = Precision::Double;
  };

  /// Runs the loop, and after numerical trouble runs it again in other ways.
  Ending pursue(Goal goal) {
    const Problem& problem = task_.problem;
    const LinearSolver named = task_.options.linearSolver;
    const Presolve level = kept_ != nullptr ? Presolve::ByPattern : Presolve::Full;
    Ending ending = run({goal, level, named}, goal == Goal::Optimum ? kept_ : nullptr);
    const double tolerance =
        std::min(task_.options.constraintTolerance, task_.options.optimalityTolerance);
    if (!isTrouble(ending.flag) || tolerance < kLeastReachableTolerance) return ending;

    // A Solver must decide whatever a single solve would.
    if (level != Presolve::Full) retry({goal, Presolve::Full, named}, goal, ending);
    const bool free = named == LinearSolver::Auto;
    const LinearSolver other = free && method_ != LinearSolver::Auto ? fallbackFor(method_) : named;
    const bool hasSoughtCertificate = seekCertificate(goal, ending);
    if (hasHugeLimits(problem))
      retry({goal, Presolve::Full, named, HugeLimits::Kept}, goal, ending);
    const Attempt extended{goal, Presolve::None, LinearSolver::Augmented, HugeLimits::Ignored,
                           Precision::Extended};
    if (!(free || named == LinearSolver::Augmented) || !retry(extended, goal, ending))
      retry({goal, Presolve::None, other}, goal, ending);
    if (!hasSoughtCertificate) seekCertificate(goal, ending);
    return ending;
  }

  /// With H, a certificate converges only as fast as the root of τ. So after a run with H, or
  /// with huge limits, that diverged, it gets runs of its own. Returns whether it did.
  bool seekCertificate(Goal goal, Ending& ending) {
    const bool hasH = !task_.problem.H.value.empty();
    if (goal != Goal::Optimum || !ending.diverged || !(hasH || hasHugeLimits(task_.problem)))
      return false;
    const LinearSolver named = task_.options.linearSolver;
    retry({Goal::FeasiblePoint, Presolve::Full, named}, goal, ending);
    if (hasH) retry({Goal::Ray, Presolve::Full, named}, goal, ending);
    return true;
  }

  /// Replaces a troubled ending by the attempt's, if that says more about `goal`. Returns false if
  /// the attempt does not fit in memory, or would take too long.
  bool retry(const Attempt& attempt, Goal goal, Ending& ending) {
    if (!isTrouble(ending.flag)) return true;
    try {
      Ending next = run(attempt, nullptr);
      const bool exhausted = next.flag == ExitFlag::LimitReached && progress_.outOfIterations();
      const bool beside = next.flag == ExitFlag::Optimal && attempt.goal != goal;
      if (next.flag != ExitFlag::Unstable && !exhausted && !beside) ending = std::move(next);
      return true;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::Limit) throw;
      return false;
    }
  }

  /// The run's set-up is taken from `store` and left there, unless that is null.
  Ending run(const Attempt& attempt, Setup* store) {
    if (progress_.stopRequested()) return {ExitFlag::Stopped};
    if (progress_.outOfIterations()) return {ExitFlag::LimitReached};
    context_.memory.rewind(store == nullptr && kept_ != nullptr ? kept_->bytes() : 0);
    try {
      context_.deadline.check();
      Setup own;
      Setup& setup = store != nullptr ? *store : own;
      PreparedProblem& prepared = prepare(attempt, setup.prepared);
      if (std::optional<Multipliers> conflict = prepared.conflict()) {
        if (!provesInfeasible(task_.problem, *conflict, task_.options.constraintTolerance))
          return {ExitFlag::StepTooSmall};
        return {ExitFlag::Infeasible, std::nullopt, std::move(conflict)};
      }
      const LinearSolver method = attempt.method == LinearSolver::Auto
                                      ? chooseStepSolver(task_.problem, prepared.conic())
                                      : attempt.method;
      Analysis& analysis = analyse(prepared.conic(), method, attempt.precision, setup.analysis);
      method_ = method;
      if (const Start* start = std::exchange(unusedStart_, nullptr)) {
        Ending ending = runLoop(task_, start, prepared, analysis, context_);
        if (!isTrouble(ending.flag) || !ending.wasWarm) return ending;
      }
      return runLoop(task_, nullptr, prepared, analysis, context_);
    } catch (const Interrupted&) {
      return {context_.deadline.flag()};
    }
  }

  PreparedProblem& prepare(const Attempt& attempt, std::unique_ptr<PreparedProblem>& prepared) {
    const PhaseTimer timer(context_.timings.presolve);
    // Held apart meanwhile, so that an exception leaves no half-made one behind.
    std::unique_ptr<PreparedProblem> next = std::move(prepared);
    if (!next || !next->update()) {
      next.reset();
      next =
          std::make_unique<PreparedProblem>(task_.problem, Objective(task_.problem, attempt.goal),
                                            attempt.level, attempt.hugeLimits, context_);
    }
    prepared = std::move(next);
    return *prepared;
  }

  Analysis& analyse(const ConicProblem& conic, LinearSolver method, Precision precision,
                    std::unique_ptr<Analysis>& analysis) {
    if (analysis && analysis->fits(conic, method)) {
      context_.memory.spend(analysis->bytes(), "the factor");
      return *analysis;
    }
    context_.deadline.check();
    const PhaseTimer timer(context_.timings.analysis);
    analysis.reset();
    analysis = std::make_unique<Analysis>(conic, method, precision, context_);
    return *analysis;
  }

  /// The best iterate, or the origin if the solve ended before there was any.
  Solution bestIterate() {
    if (progress_.best()) return std::move(*progress_.best());
    Measured origin = measure(task_.problem, Objective(task_.problem),
                              {Vector(task_.problem.f.size()), zeroMultipliers(task_.problem)});
    const LinearSolver named = method_ != LinearSolver::Auto ? method_ : task_.options.linearSolver;
    origin.solution.linearSolver = named != LinearSolver::Auto ? named : LinearSolver::Augmented;
    if (!progress_.hasReported()) progress_.report(&origin);
    return std::move(origin.solution);
  }

  Result conclude(Ending ending) {
    Result result;
    result.exitFlag = ending.flag;
    result.solution = std::move(ending.solution);
    result.conflict = std::move(ending.conflict);
    result.ray = std::move(ending.ray);
    const bool unfinished = ending.flag == ExitFlag::LimitReached ||
                            ending.flag == ExitFlag::Stopped ||
                            ending.flag == ExitFlag::StepTooSmall;
    if (unfinished) result.solution = bestIterate();
    if (result.solution) result.solution->fval = progress_.objective(result.solution->fval);
    result.iterations = progress_.iterations();
    result.message = messageFor(task_.problem, result, progress_.outOfIterations(),
                                context_.deadline.cancelled());
    Timings& timings = result.timings = context_.timings;
    result.time = context_.deadline.elapsed();
    timings.other =
        result.time - timings.presolve - timings.analysis - timings.factor - timings.solve;
    if (task_.options.display != Display::Off && !context_.deadline.cancelled())
      progress_.print(result.message);
    return result;
  }

  Progress progress_;
  Task task_;
  Setup* kept_;
  Context& context_;
  const Start* unusedStart_;                  // Only the first run tries it.
  LinearSolver method_ = LinearSolver::Auto;  // Of the last run that got as far as its loop.
};

}  // namespace

Result drive(const Problem& problem, const Options& options, Setup* kept, Context& context) {
  return Driver(problem, options, kept, context).solve();
}

}  // namespace coneprog
