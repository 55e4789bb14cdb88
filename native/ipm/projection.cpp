#include "ipm/projection.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "ipm/complementarity.hpp"
#include "linalg/vectors.hpp"

namespace coneprog {
namespace {

// One solve mostly suffices. Rounds of refinement follow while each cuts the error by this factor.
constexpr double kLeastGain = 4;
// Each aims this far below what the tests allow, since it sees norms and they see entries.
constexpr double kAim = 3;
// A projection is near its iterate if its gap is closed, or at most this many times the iterate's.
constexpr double kMostGapGrowth = 2;
// The columns' shift hides directions of less curvature, so seekExactness takes this share of it.
constexpr double kShiftShare = 1e-4;
// It factors again while each factor cuts the error this much, which mostly takes under five.
constexpr double kLeastFactorGain = 2;
constexpr int kMostFactors = 8;
// The next factor is for the projection, drawn back into the cones by this share of the way.
constexpr double kInteriorShare = 1e-4;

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

void Projection::setOutFrom(const Point& iterate, const Residuals& residuals) {
  iterate_ = &iterate;
  gapAtIterate_ = residuals.gapBound();
  point_ = iterate;
}

/// Subtracts the Newton step that adds the given residuals, and keeps τ and complementarity.
void Projection::project(const Residuals& residuals) {
  kkt_.scale(residuals.dual.data(), residuals.primal.data(), v_);
  kkt_.solve(v_);
  move(kkt_);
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
      1 < refinement_.run(v_, error_, team_, [&](const Reals& error, Reals& change, Reals& image) {
        forEachIndex(team_, sizeOf(error),
                     [&](Index i) { image[i] = error[i] / (i < n ? dual : primal); });
        kkt.scale(image.data(), image.data() + n, change);
        kkt.solve(change);
        kkt.unscale(change, q_, change_);
        residuals_.forEachDual(change_, [&](Index j, double r) { image[j] = dual * r; });
        residuals_.forEachPrimal(change_, [&](Index i, double r) { image[n + i] = primal * r; });
      });
}

/// Subtracts the step v_ from the point, and cuts that off at the cones.
void Projection::move(KktSystem& kkt) {
  kkt.unscale(v_, q_, change_);
  addMultiple(team_, point_.x, -1, change_.x);
  for (Reals Point::*part : {&Point::s, &Point::z}) {
    Reals& v = point_.*part;
    addMultiple(team_, v, -1, change_.*part);
    forEachCone(prepared_.conic().layout,
                [&](const Cone& cone) { v[cone.first] -= std::min(0.0, depthIn(cone, v)); });
  }
}

OptimumErrors Projection::errorsOf(const Point& point, const Residuals& residuals) {
  OptimumErrors errors = verdicts_.errorsOf(point, residuals, *iterate_);
  // A point that became exact by moving far has found a hidden direction, and vouches for no other.
  const bool isNear = errors.dual <= 1 && (errors.objective <= 1 ||
                                           residuals.gapBound() <= kMostGapGrowth * gapAtIterate_);
  hasBeenExact_ = hasBeenExact_ || (isNear && errors.exactness <= 1);
  if (hasBeenExact_) errors.exactness = std::min(errors.exactness, 1.0);
  return errors;
}

OptimumErrors Projection::measure() {
  residuals_.update(point_, prepared_.units());
  return errorsOf(point_, residuals_);
}

/// Refinement can spoil a point that lacked only exactness, and that point is then put back.
OptimumErrors Projection::improve(KktSystem& kkt, OptimumErrors errors) {
  const auto distance = [](const OptimumErrors& e) { return std::max(e.primal, e.exactness); };
  std::optional<std::pair<Point, OptimumErrors>> passed;
  for (double before = kInfinity; distance(errors) > 1 && kLeastGain * distance(errors) < before;) {
    before = distance(errors);
    if (errors.worst() <= 1) passed.emplace(point_, errors);
    refine(kkt, errors);
    move(kkt);
    errors = measure();
  }
  if (!passed || errors.worst() <= 1) return errors;
  point_ = std::move(passed->first);
  return passed->second;
}

bool Projection::run(const Point& iterate, const Residuals& residuals) {
  inaccurate_ = missedTinyCost_ = false;
  setOutFrom(iterate, residuals);
  project(residuals);
  const OptimumErrors errors = improve(kkt_, measure());
  const bool passes = errors.worst() <= 1;
  missedTinyCost_ = errors.dual > 1 && errors.primal <= 1 && errors.objective <= 1;
  if (passes && hasBeenExact_) return true;
  const bool iteratePasses = errorsOf(iterate, residuals).worst() <= 1;
  if (iteratePasses && !passes) point_ = iterate;
  return passes || iteratePasses;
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
    project(residuals_);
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

// Where the multipliers have no interior, a projection leaves the cones. So each round takes its
// metric from the last, which pins those that were cut off. The primal equations are left out.
void Projection::seekExactnessAt(KktSystem& kkt, const Point& iterate) {
  if (hasBeenExact_) return;
  Shifts shifts = Regularisation(kkt.precision()).shiftsAt(iterate, team_);
  shifts.columns.base *= kShiftShare;
  residuals_.update(iterate, prepared_.units());
  setOutFrom(iterate, residuals_);
  Reals interiorZ = iterate.z;
  OptimumErrors errors = errorsOf(iterate, residuals_);
  for (int round = 0; round < kMostFactors && !hasBeenExact_; ++round) {
    if (!scaling_.update(iterate.s, interiorZ) || !kkt.factor(shifts)) return;
    errors.primal = residuals_.primalSizes.squares = 0;
    std::fill(residuals_.primal.begin(), residuals_.primal.end(), 0.0);
    refine(kkt, errors);
    move(kkt);
    const double before = std::exchange(errors, measure()).exactness;
    if (!(kLeastFactorGain * errors.exactness < before)) return;
    axpby(team_, 1 - kInteriorShare, point_.z, kInteriorShare, interiorZ);
  }
}

void Projection::seekExactness(const Point& early, const Point& late) {
  const auto seekWith = [&](KktSystem& kkt) {
    seekExactnessAt(kkt, early);
    seekExactnessAt(kkt, late);
  };
  if (kkt_.method() == LinearSolver::Augmented) return seekWith(kkt_);
  // Normal equations square the condition number, which may be all that stands in the way.
  const double spent = context_.memory.spent();
  try {
    Analysis analysis(prepared_.conic(), LinearSolver::Augmented, Precision::Double, context_);
    KktSystem kkt(prepared_.conic(), scaling_, analysis, context_);
    seekWith(kkt);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::Limit) throw;
  }
  context_.memory.rewind(spent);
}

}  // namespace coneprog
