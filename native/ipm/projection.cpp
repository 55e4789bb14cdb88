#include "ipm/projection.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ipm/complementarity.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

// One solve mostly suffices. Rounds of refinement follow while each cuts the error by this factor.
constexpr double kLeastGain = 4;
// Each aims this far below what the tests allow, since it sees norms and they see entries.
constexpr double kAim = 3;
// The columns' shift hides directions of less curvature, so a factor for this test takes less of
// it.
constexpr double kShiftShare = 1e-4;

// Polishing ends once a round moves x by this share of its size, and the one before by at most this
// many times more. It gives up if the changes keep this share of the largest: x is then not unique.
constexpr double kSettledChange = 1e-6;
constexpr double kAccident = 10;
constexpr double kLeastContraction = 0.7;
// A settled x is still off by up to this share of the way it came, where some pairs were undecided.
constexpr double kErrorLeft = 0.1;
// Polishing may take this share of the iterations' time, and as many solves again as would pass
// over this many entries, which is under a millisecond. Rounds and iterations are costed in solves.
constexpr double kPolishShare = 0.03;
constexpr double kFreeEntries = 3e5;
constexpr double kSolvesPerIteration = 7;
constexpr double kSolvesPerRound = 2;
constexpr double kLeastRounds = 2;
constexpr double kMostRounds = 20;

}  // namespace

Projection::Projection(const PreparedProblem& prepared, ConeScaling& scaling, KktSystem& kkt,
                       const Verdicts& verdicts, Context& context)
    : prepared_(prepared),
      scaling_(scaling),
      kkt_(kkt),
      verdicts_(verdicts),
      context_(context),
      team_(context.team),
      change_(prepared.conic()),
      residuals_(prepared.conic(), kkt.precision(), team_),
      v_(change_.x.size() + change_.z.size()),
      q_(change_.z.size()) {
  change_.tau = 0;
}

/// v = the scaled Newton step that adds the given residuals, and keeps τ and complementarity.
void Projection::solve(KktSystem& kkt, const double* dual, const double* primal, Reals& v) {
  kkt.scaleColumns(dual, v.data());
  scaling_.divide(primal, v.data() + point_.x.size());
  kkt.solve(v);
}

void Projection::unscale(KktSystem& kkt, const Reals& v) {
  kkt.unscaleColumns(v.data(), change_.x.data());
  scaling_.unscale(v.data() + point_.x.size(), q_.data(), change_.z, change_.s);
}

/// Finds the step for the present residuals by refinement, with each side weighted by its error.
void Projection::refine(KktSystem& kkt, const OptimumErrors& errors) {
  const Index n = sizeOf(point_.x);
  const auto weightOf = [&](double error, const ResidualSizes& sizes) {
    return sizes.squares > 0 ? kAim * error / std::sqrt(sizes.squares) : 1 / point_.tau;
  };
  const double dual = weightOf(std::max(errors.exactness, 1 / kAim / kAim), residuals_.dualSizes);
  const double primal =
      std::min(dual, weightOf(std::max(errors.primal, 1 / kAim / kAim), residuals_.primalSizes));
  error_.resize(v_.size());
  forEachIndex(team_, sizeOf(error_), [&](Index i) {
    error_[i] = i < n ? dual * residuals_.dual[i] : primal * residuals_.primal[i - n];
  });
  std::fill(v_.begin(), v_.end(), 0.0);
  inaccurate_ =
      1 <
      refinement_.run(v_, error_, team_, [&](const Reals& error, Reals& change, Reals& image) {
        forEachIndex(team_, sizeOf(error),
                     [&](Index i) { image[i] = error[i] / (i < n ? dual : primal); });
        solve(kkt, image.data(), image.data() + n, change);
        unscale(kkt, change);
        residuals_.forEachDual(change_, [&](Index j, double r) { image[j] = dual * r; });
        residuals_.forEachPrimal(change_, [&](Index i, double r) { image[n + i] = primal * r; });
      });
}

/// Subtracts the step v_ from the point, and cuts that off at the cones.
void Projection::move(KktSystem& kkt) {
  unscale(kkt, v_);
  addMultiple(team_, point_.x, -1, change_.x);
  for (Reals Point::*part : {&Point::s, &Point::z}) {
    Reals& v = point_.*part;
    addMultiple(team_, v, -1, change_.*part);
    forEachCone(prepared_.conic().layout,
                [&](const Cone& cone) { v[cone.first] -= std::min(0.0, depthIn(cone, v)); });
  }
}

OptimumErrors Projection::measure() {
  residuals_.update(point_, prepared_.units());
  return verdicts_.errorsOf(point_, residuals_);
}

OptimumErrors Projection::improve(KktSystem& kkt, OptimumErrors errors) {
  const auto distance = [](const OptimumErrors& e) { return std::max(e.primal, e.exactness); };
  for (double before = kInfinity; distance(errors) > 1 && kLeastGain * distance(errors) < before;) {
    before = distance(errors);
    refine(kkt, errors);
    move(kkt);
    errors = measure();
  }
  return errors;
}

OptimumErrors Projection::run(const Point& iterate, const Residuals& residuals) {
  inaccurate_ = false;
  point_ = iterate;
  solve(kkt_, residuals.dual.data(), residuals.primal.data(), v_);
  move(kkt_);
  const OptimumErrors errors = improve(kkt_, measure());
  if (errors.worst() <= 1 && errors.exactness <= 1) return errors;
  const OptimumErrors own = verdicts_.errorsOf(iterate, residuals);
  if (!(own.worst() <= 1) || (errors.worst() <= 1 && errors.exactness <= own.exactness))
    return errors;
  point_ = iterate;
  return own;
}

/// The largest entry of x, or of a change in it, in the caller's units.
double Projection::sizeOfX(const Reals& x) const {
  Largest size;
  for (Index j = 0; j < sizeOf(x); ++j) size.add(std::abs(x[j]) * prepared_.units().x[j]);
  return size.value;
}

int Projection::affordableRounds(int iterations) const {
  const ConicProblem& problem = prepared_.conic();
  const auto entries = static_cast<double>(problem.A.value.size() + problem.H.value.size() + 1);
  const double solves = kPolishShare * iterations * (kkt_.solvesPerFactor() + kSolvesPerIteration) +
                        kFreeEntries / entries;
  return static_cast<int>(std::clamp(solves / kSolvesPerRound, kLeastRounds, kMostRounds));
}

Polish Projection::polish(const Point& iterate, int iterations) {
  const double size = sizeOfX(point_.x);
  const double settled = kSettledChange * size;
  const int rounds = affordableRounds(iterations);
  const bool isCheap = rounds == kMostRounds;
  double last = isCheap ? kInfinity : 0;
  double largest = 0;
  const auto end = [&](bool isOptimal, bool isSettled) {
    const double change = largest / size;
    return Polish{isOptimal, isCheap, isOptimal && isSettled ? kErrorLeft * change : change,
                  change};
  };
  for (int round = 1;; ++round) {
    approachComplementarity(prepared_.conic().layout, scaling_, iterate, round == 1, team_, point_);
    residuals_.updateVectors(point_);
    solve(kkt_, residuals_.dual.data(), residuals_.primal.data(), v_);
    move(kkt_);
    // One small change may be an accident, of a round that has moved only z.
    const double change = sizeOfX(change_.x);
    const bool isSettled = std::max(change, std::exchange(last, change) / kAccident) <= settled;
    const bool diverges = round > kLeastRounds + 1 && !(change < kLeastContraction * largest);
    largest = std::max(largest, change);
    if (isSettled ? round == 1 : diverges) return end(false, isSettled);
    if (!isSettled && round < rounds) continue;
    const bool isOptimal = measure().worst() <= 1;
    if (isOptimal || round >= rounds) return end(isOptimal, isSettled);
  }
}

bool Projection::isExactAt(KktSystem& kkt, const Point& iterate) {
  Shifts shifts = Regularisation(kkt.precision()).shiftsAt(iterate, team_);
  shifts.columns.base *= kShiftShare;
  if (!scaling_.update(iterate.s, iterate.z) || !kkt.factor(shifts)) return false;
  point_ = iterate;
  return improve(kkt, measure()).exactness <= 1;
}

bool Projection::isExactAtEither(const Point& early, const Point& late) {
  if (kkt_.method() == LinearSolver::Augmented)
    return isExactAt(kkt_, early) || isExactAt(kkt_, late);
  // Normal equations square the condition number, which may be all that stands in the way.
  const double spent = context_.memory.spent();
  bool exact = false;
  try {
    Analysis analysis(prepared_.conic(), LinearSolver::Augmented, Precision::Double, context_);
    KktSystem kkt(prepared_.conic(), scaling_, analysis, context_);
    exact = isExactAt(kkt, early) || isExactAt(kkt, late);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Limit) throw;
  }
  context_.memory.rewind(spent);
  return exact;
}

}  // namespace coneprog
