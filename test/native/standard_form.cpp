// Presolve removes what it should, an updated StandardForm equals a new one, and a caller's point
// maps forward and back.
#include "presolve/standard_form.hpp"

#include <cmath>
#include <cstdio>

namespace coneprog {
namespace {

void addRow(Matrix& matrix, std::initializer_list<Nonzero> entries) {
  for (const Nonzero& entry : entries) {
    matrix.column.push_back(entry.index);
    matrix.value.push_back(entry.value);
  }
  matrix.start.push_back(sizeOf(matrix.column));
}

/// x₀ is fixed and in H, x₁ and x₂ merge, x₃ is a slack, and the first cone's tail is constant.
Problem reducible() {
  Problem p;
  p.f = {1, 2, 3, 4, 5, 6};
  p.lb = {2, 0, 0, 0, -1, -kInfinity};
  p.ub = {3, 9, 9, kInfinity, 1, kInfinity};
  addRow(p.Aeq, {{1, 3}, {2, 7}});
  addRow(p.Aeq, {{1, 1}, {3, 0.3}, {4, 1}, {5, 1}});
  addRow(p.Aeq, {{0, 1}});
  p.beq = {5, 4, 2};
  addRow(p.A, {{0, 1}});
  addRow(p.A, {{0, 1}, {2, 1}, {4, 2}, {5, 1}});
  p.b = {3, 8};
  addRow(p.cones.matrix, {{4, 1}, {5, 1}});
  addRow(p.cones.matrix, {{0, 1}});
  addRow(p.cones.matrix, {});
  addRow(p.cones.matrix, {{5, 1}});
  addRow(p.cones.matrix, {{2, 1}, {4, 1}});
  p.cones.sizes = {3, 2};
  p.cones.constants = {-7, 1, 2, -3, 0.5};
  p.H = {{0, 2, 2, 2, 2, 4, 4}, {0, 4, 0, 4}, {2, 1, 1, 2}};
  return p;
}

struct Reduced {
  explicit Reduced(const Problem& problem)
      : context(Options()),
        form(problem, Objective(problem), Presolve::ByPattern, HugeLimits::Ignored, conic,
             context) {}

  [[nodiscard]] Vector recoverX(const Reals& x) const {
    Vector callerX;
    form.recoverX(x, 1, callerX);
    return callerX;
  }
  [[nodiscard]] Multipliers recoverMultipliers(const Reals& z, const Vector& callerX) const {
    Multipliers lambda;
    form.recoverMultipliers(z, callerX, lambda);
    return lambda;
  }

  Context context;
  ConicProblem conic;
  StandardForm form;
};

template <class Change>
bool refuses(const Change& change) {
  Problem problem = reducible();
  Reduced kept(problem);
  change(problem);
  return !kept.form.update(kept.conic);
}

bool updatesExactly() {
  Problem problem = reducible();
  Reduced kept(problem);
  for (int step = 1; step < 20; ++step) {
    for (Vector* vector : {&problem.f, &problem.b, &problem.beq, &problem.cones.constants}) {
      for (Index i = 0; i < sizeOf(*vector); ++i) (*vector)[i] += std::sin(step * (i + 1.0)) / 20;
    }
    problem.beq[2] = 2 - step / 7.0;
    problem.lb[0] = problem.beq[2] - 1;
    problem.ub[1] += 0.1;
    const Reduced fresh(problem);
    const Reals x(fresh.conic.columns(), 0.7);
    const Reals z(fresh.conic.rows(), 0.3);
    if (!kept.form.update(kept.conic)) return false;
    const Vector callerX = fresh.recoverX(x);
    const Multipliers a = kept.recoverMultipliers(z, callerX);
    const Multipliers b = fresh.recoverMultipliers(z, callerX);
    if (kept.conic.b != fresh.conic.b || kept.conic.c != fresh.conic.c ||
        kept.conic.offset != fresh.conic.offset || kept.recoverX(x) != callerX ||
        a.eqlin != b.eqlin || a.socvec != b.socvec || a.upper != b.upper)
      return false;
  }
  return kept.conic.columns() == 3;
}

bool mapsForward() {
  const Problem problem = reducible();
  const Reduced reduced(problem);
  const Reals x{0.1, 0.2, 0.3};
  Reals z(reduced.conic.rows());
  for (Index i = 0; i < sizeOf(z); ++i) z[i] = 1.0 / (i + 1);
  const Vector callerX = reduced.recoverX(x);
  Reals xAgain;
  Reals zAgain;
  reduced.form.reduceX(callerX, xAgain);
  reduced.form.reduceMultipliers(reduced.recoverMultipliers(z, callerX), zAgain);
  return xAgain == x && zAgain == z;
}

ConicProblem presolved(const Problem& problem) {
  Context context{Options()};
  ConicProblem conic;
  const StandardForm form(problem, Objective(problem), Presolve::Full, HugeLimits::Ignored, conic,
                          context);
  return conic;
}

/// A cone of ten rows in x⁺ − x⁻, with a cost on each half.
Index entriesOfSplitFit() {
  Problem p;
  p.f = {1, 1, 1};
  p.lb = {0, 0, -kInfinity};
  addRow(p.cones.matrix, {{2, 1}});
  for (int i = 1; i <= 10; ++i) addRow(p.cones.matrix, {{0, 1.0 / i}, {1, -1.0 / i}});
  p.cones.sizes = {11};
  p.cones.constants.assign(11, 1);
  return sizeOf(presolved(p).A.value);
}

/// x₀ + x₁ = x₂ = x₃ + x₄, where x₂ ≥ 0 is implied. The cone keeps the others from any rule.
Index columnsOfFlow() {
  Problem p;
  p.f = {1, 2, 3, 4, 5};
  p.lb.assign(5, 0);
  addRow(p.Aeq, {{0, 1}, {1, 1}, {2, -1}});
  addRow(p.Aeq, {{2, 1}, {3, -1}, {4, -1}});
  p.beq = {0, 0};
  addRow(p.cones.matrix, {});
  for (const Index j : {0, 1, 3, 4}) addRow(p.cones.matrix, {{j, 1}});
  p.cones.sizes = {5};
  p.cones.constants = {-1, 1, 1, 1, 1};
  return presolved(p).columns();
}

/// x₀ + x₁ + x₂ = 1 with x₀ ≥ 0 as its slack, and the others in a disc.
Index equalitiesWithSlackCost(double cost) {
  Problem p;
  p.f = {cost, 1, 2};
  p.lb = {0, -5, -5};
  addRow(p.Aeq, {{0, 1}, {1, 1}, {2, 1}});
  p.beq = {1};
  addRow(p.cones.matrix, {});
  for (const Index j : {1, 2}) addRow(p.cones.matrix, {{j, 1}});
  p.cones.sizes = {3};
  p.cones.constants = {-1, 0, 0};
  return presolved(p).layout.linear.begin;
}

}  // namespace
}  // namespace coneprog

int main() {
  using namespace coneprog;
  int failures = 0;
  const auto expect = [&](bool holds, const char* claim) {
    if (!holds) std::printf("Not so: %s\n", claim), ++failures;
  };
  expect(entriesOfSplitFit() == 11 + 3,
         "a split variable leaves one long column, and two short rows");
  expect(columnsOfFlow() == 4, "an implied free variable goes");
  expect(equalitiesWithSlackCost(3) == 0, "a slack goes");
  expect(equalitiesWithSlackCost(1e8) == 1, "a penalty stays");
  expect(updatesExactly(), "an update has the bits of a new reduction");
  expect(mapsForward(), "a recovered point reduces to itself");
  expect(refuses([](Problem& p) { p.ub[3] = 1; }), "a new bound is refused");
  expect(refuses([](Problem& p) { p.lb[4] = -1e30; }), "a bound that becomes huge is refused");
  expect(!refuses([](Problem& p) { p.lb[4] = 1; }), "a newly fixed variable is taken");
  expect(refuses([](Problem& p) { p.b[1] = kInfinity; }), "a row that loses its limit is refused");
  expect(refuses([](Problem& p) { p.b[0] = 1; }), "a conflict is refused");
  expect(refuses([](Problem& p) { p.sense = Sense::Maximise; }), "a new sense is refused");
  return failures == 0 ? 0 : 1;
}
