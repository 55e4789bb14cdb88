#pragma once

#include "ipm/verdict.hpp"
#include "kkt/kkt_system.hpp"

namespace coneprog {

struct Polish {
  bool isBetter;  ///< Whether the result differs from the projection, and is still optimal.
  bool isCheap;   ///< Whether the problem is so small that further iterations cost next to nothing.
  double error;   ///< An estimate for x, over its size: of the result if that is better.
  double change;  ///< The same for the projection.
};

/// Moves a nearly optimal iterate onto the primal and dual equations, by the least change that the
/// last factorisation measures. An iterate's own residuals fall only as fast as its gap, and could
/// hide any smaller cost. Those of its projection are mere rounding, unless there is such a cost.
class Projection {
 public:
  Projection(const PreparedProblem& prepared, ConeScaling& scaling, KktSystem& kkt,
             const Verdicts& verdicts, Context& context);

  /// Returns whether the result, which is then point(), passes every test but that of exactness.
  bool run(const Point& iterate, const Residuals& residuals);

  /// Whether any point near its iterate has met the dual equations to rounding. One such point
  /// shows that no cost is hidden, so later ones need not.
  [[nodiscard]] bool hasBeenExact() const { return hasBeenExact_; }

  /// Whether the last run failed to solve its linear equations, rather than to stay in the cones.
  [[nodiscard]] bool wasInaccurate() const { return inaccurate_; }

  /// Whether the last projection failed only the tests of each column by its own terms.
  [[nodiscard]] bool missedTinyCost() const { return missedTinyCost_; }

  /// Makes x more accurate, by projecting point() in turn onto complementarity and onto the
  /// equations, at a small share of the cost of so many iterations. That overwrites point().
  Polish polish(const Point& iterate, int iterations);

  /// Seeks an exact point from either iterate, with factorisations of its own. This overwrites the
  /// scaling and the factor.
  void seekExactness(const Point& early, const Point& late);

  [[nodiscard]] const Point& point() const { return point_; }

 private:
  void seekExactnessAt(KktSystem& kkt, const Point& iterate);
  void setOutFrom(const Point& iterate, const Residuals& residuals);
  void project(const Residuals& residuals);
  void refine(KktSystem& kkt, const OptimumErrors& errors);
  void move(KktSystem& kkt);
  OptimumErrors errorsOf(const Point& point, const Residuals& residuals);
  OptimumErrors measure();
  [[nodiscard]] int affordableRounds(int iterations) const;
  [[nodiscard]] double sizeOfX(const Reals& x) const;
  OptimumErrors improve(KktSystem& kkt, OptimumErrors errors);

  const PreparedProblem& prepared_;
  ConeScaling& scaling_;
  KktSystem& kkt_;
  const Verdicts& verdicts_;
  Context& context_;
  Team& team_;
  const Point* iterate_ = nullptr;  ///< Where point_ set out from.
  double gapAtIterate_ = 0;
  Point point_;
  Point change_;
  Residuals residuals_;
  Reals v_;
  Reals q_;
  Reals error_;
  Refinement refinement_;
  bool inaccurate_ = false;
  bool missedTinyCost_ = false;
  bool hasBeenExact_ = false;
};

}  // namespace coneprog
