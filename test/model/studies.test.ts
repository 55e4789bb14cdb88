// One model, changed and solved again and again.
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { coneprog, Solver } from 'coneprog';
import * as m from 'coneprog/model';
import { axis, type Expression, Model, type SolveOptions } from 'coneprog/model';
import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { expectNear, flat, optimum, refusal, sizes, TIGHT, wrong } from './support.js';

/** The best is x = [1, 4, 0], worth 11. Without the budget it is [4, 4, 0], worth 14. */
function plan() {
  const model = new Model();
  const x = model.variable('x', 3, { lb: 0, ub: 4 });
  const budget = model.constrain('budget', m.sum(x).le(5));
  model.maximize(m.dot([1, 2.5, -2], x));
  return { model, x, budget };
}

describe('remove', () => {
  test('takes a constraint out, and leaves earlier solutions as they were', () => {
    const { model, x, budget } = plan();
    const floor = model.constrain('floor', x.at(0).minus(x.at(2)).ge(-9));
    const before = optimum(model);
    model.remove(budget);
    const after = optimum(model);
    expectNear(
      [before.fval, before.dual(budget), before.dual('budget'), before.dual(floor)],
      [11, 1, 1, 0],
    );
    expectNear([after.fval, after.dual(floor), after.slack(budget)], [14, 0, -3]);
    expect(() => after.dual(budget)).toThrow(refusal('sum(x) <= 5'));
    expect(() => after.dual('budget')).toThrow(refusal('"budget"'));
  });

  test('frees the name, and a constraint that comes back keeps its own', () => {
    const { model, x, budget } = plan();
    const first = optimum(model);
    model.remove('budget');
    model.constrain('budget', m.sum(x).le(2));
    expectNear(optimum(model).dual('budget'), 2.5);
    expect(() => model.constrain(budget)).toThrow(refusal('"budget" is already'));
    model.remove('budget');
    model.constrain(budget);
    expectNear(optimum(model).dual('budget'), 1);
    model.remove(budget);
    model.constrain('purse', budget);
    expectNear([optimum(model).dual('purse'), first.dual('budget')], [1, 1]);
  });

  test('takes away the bound, the cone and the domain that a constraint brought', () => {
    const model = new Model();
    const y = model.variable('y', { lb: -9 });
    model.minimize(y);
    const limits = [y.ge(1), m.sqrt(y).ge(-1), m.norm([y, 4]).le(5)].map((c) => model.constrain(c));
    const optima = [optimum(model).fval];
    for (const limit of limits) {
      model.remove(limit);
      optima.push(optimum(model).fval);
    }
    expectNear(optima, [1, 0, -3, -9], 1e-6);
    expect(sizes(model)).toEqual({ columns: 1, cones: 0, rows: 0, H: 0 });
  });

  test('refuses what is not there', () => {
    const { model, x } = plan();
    expect(() => model.remove('budgte')).toThrow(refusal('Did you mean "budget"?'));
    expect(() => model.remove('x')).toThrow(refusal('There is no constraint called "x"'));
    expect(() => model.remove(x.le(1))).toThrow(
      refusal('x <= 1 is not a constraint of this model'),
    );
    expect(() => model.remove(wrong(x))).toThrow(
      refusal('remove needs what model.constrain returned'),
    );
  });
});

describe('duals of bounds, and slacks', () => {
  test('a variable has the dual of whichever bound binds', () => {
    const { model, x } = plan();
    const { dual } = optimum(model);
    expectNear(
      [dual(x), dual('x'), dual(x.slice(1)), dual(x.at(2))],
      [0, 1.5, 3, 0, 1.5, 3, 1.5, 3, 3],
    );
    expect(() => dual(x.times(2))).toThrow(refusal('or a variable, not 2 * x'));
  });

  test('a tighter constraint takes the dual from the bound, and a fixed variable has one', () => {
    const model = new Model();
    const y = model.variable('y', 3, { lb: [0, 2, 5], ub: [9, 9, 5] });
    const floor = model.constrain(y.times(2).ge(2));
    model.minimize(m.dot([3, 4, -7], y));
    const { dual } = optimum(model);
    expectNear([dual(y), dual(floor)], [0, 4, 7, 1.5, 0, 0]);
  });

  test('a slack is in the units that were written, and negative where broken', () => {
    const { model, x, budget } = plan();
    const { slack } = optimum(model);
    expectNear([slack(budget), slack('budget')], [0, 0]);
    expectNear(slack(x.times(10).ge(5)), [5, 35, -5]);
    expectNear(slack(m.sumSquares(x).le(20)), 3);
    expectNear(slack(x.eq(1)), [0, -3, -1]);
    expect(slack(x.le([Infinity, 4, 4]))[0]).toBe(Infinity);
    expect(() => slack(wrong(x))).toThrow(refusal('slack needs a constraint'));
  });
});

describe('parameters as limits', () => {
  test('a bound may come and go, and spreads over axes', () => {
    const [unit, hour] = [axis('unit', ['coal', 'gas']), axis('hour', 2)];
    const model = new Model();
    const cap = model.parameter('cap', { coal: 1, gas: Infinity }, { axes: unit });
    const y = model.variable('y', [hour, unit], { lb: cap.negated(), ub: cap.times(2) });
    model.minimize(m.sumSquares(y.minus(hour.of([5, -5]))));
    expectNear(optimum(model).value(y), [2, 5, -1, -5]);
    cap.value = { coal: Infinity, gas: 2 };
    expectNear(optimum(model).value(y), [5, 4, -5, -2]);
    expectNear(optimum(model).dual(y), [0, 2, 0, 6]);
  });

  // Each limits y[0] to cap[0], and y[1] to cap[1], at the optimum.
  // prettier-ignore
  test.each<[string, (y: Expression, cap: Expression) => m.Constraint]>([
    ['a variable', (y, cap) => y.le(cap)],
    ['a variable, on the left', (y, cap) => cap.ge(y)],
    ['a negated variable', (y, cap) => y.negated().ge(cap.negated())],
    ['running sums', (y, cap) => m.diff(m.cumsum([0, y])).le(cap)],
    ['abs', (y, cap) => m.abs(y).le(cap)],
    ['norms', (y, cap) => m.rowNorms(m.columns([y.times(0.6), y.times(0.8)])).le(cap)],
    ['squares', (y, cap) => m.square(y).le(m.square(cap))],
    ['a sum of functions', (y, cap) => m.abs(y).plus(m.pos(y)).dividedBy(2).le(cap)],
    ['a concave function', (y, cap) => m.minimum(y.negated(), 0).ge(cap.negated())],
  ])('the limit of %s may change between finite and infinite', (_, limit) => {
    const build = (values: number[]) => {
      const model = new Model();
      const cap = model.parameter('cap', values);
      const y = model.variable('y', 2, { lb: -10, ub: 10 });
      const constraint = model.constrain(limit(y, cap));
      model.maximize(m.sum(y));
      return { model, cap, y, constraint };
    };
    const { model, cap, y, constraint } = build([Infinity, Infinity]);
    let start = optimum(model);
    // prettier-ignore
    for (const values of [[1, 2], [Infinity, 3], [4, Infinity], [Infinity, Infinity], [5, 6]]) {
      cap.value = values;
      const solution = (start = optimum(model, { start }));
      expectNear(solution.value(y), values.map((value) => Math.min(value, 10)), 1e-6);
      expect(flat(solution.dual(constraint)).map((dual) => dual > 1e-4)).toEqual(values.map(Number.isFinite));
      expectNear(solution.dual(y), values.map((value) => Number(value === Infinity)));
      expect(model.toProblem()).toEqual(build(values).model.toProblem());
    }
  });

  test('an infinite limit on one norm, and an infinite limit on a row', () => {
    const model = new Model();
    const [radius, budget] = [model.parameter('radius', 5), model.parameter('budget', Infinity)];
    const y = model.variable('y', 2, { lb: 0 });
    const ball = model.constrain(m.norm(y).le(radius));
    const purse = model.constrain(m.sum(y).le(budget));
    model.maximize(m.dot([3, 4], y));
    const answer = () => ((s) => [s.fval, s.dual(ball), s.dual(purse)])(optimum(model));
    expectNear(answer(), [25, 5, 0]);
    radius.value = Infinity;
    expect(model.solve(TIGHT).exitflag).toBe(-3);
    budget.value = 2;
    expectNear(answer(), [8, 0, 4]);
    radius.value = 1;
    expectNear(answer(), [5, 5, 0]);
  });

  test("a parameter's sign passes to the variable that it bounds, and only a promised one", () => {
    const model = new Model();
    const [low, any] = [
      model.parameter('low', 1, { sign: 'nonnegative' }),
      model.parameter('any', 1),
    ];
    const curved = (name: string, lb: Expression) =>
      m.square(m.max(model.variable(name, 2, { lb })));
    expect(() => curved('a', low)).not.toThrow();
    expect(() => curved('b', any)).toThrow(refusal('sign'));
    expect(() => curved('c', m.power(any, 3))).toThrow(refusal('sign'));
  });
});

describe('start', () => {
  const unit = axis('unit', ['coal', 'gas']);

  /** Its optimum has y = 10 × the hour, plus 1 for gas. */
  function week(hours: number[], isTransposed = false) {
    const hour = axis('hour', hours);
    const model = new Model();
    const y = model.variable('y', isTransposed ? [hour, unit] : [unit, hour]);
    const t = model.variable('t');
    const gaps = y.minus(hour.of((k) => 10 * k)).minus(unit.of([0, 1]));
    model.constrain('gap', m.norm([m.reshape(gaps, 2 * hours.length), 1]).le(t));
    model.minimize(t);
    return model;
  }
  const iterations = (model: Model, start?: SolveOptions['start']) =>
    optimum(model, { start }).output.iterations;

  /** The point that the solver is handed. It may set a poor one aside, so its answers do not tell. */
  function pointFrom(model: Model, start: SolveOptions['start']) {
    const solve = vi.spyOn(Solver.prototype, 'solve');
    onTestFinished(() => solve.mockRestore());
    optimum(model, { start });
    return (solve.mock.lastCall![0]!.start?.x ?? []) as number[];
  }

  test('a solution of another model with the same names is as good as its own', () => {
    const [one, other] = [week([1, 2]), week([1, 2])];
    const start = optimum(one);
    expect(iterations(other, start)).toBe(iterations(one, start));
    expect(iterations(other, start)).toBeLessThan(iterations(other));
  });

  test('a guess is read in any form, and is 0 where it says nothing', () => {
    const model = week([1, 2]);
    expectNear(pointFrom(model, { y: { gas: { 2: 9, 1: 8 }, coal: 7 } }), [7, 7, 8, 9, 0]);
    expectNear(pointFrom(model, { t: 4, y: 3 }), [3, 3, 3, 3, 4]);
  });

  test('a solution carries over by label', () => {
    const start = optimum(week([1, 2]));
    expectNear(pointFrom(week([3, 2], true), start), [0, 0, 20, 21, 1]);
    expectNear(pointFrom(week([2, 1]), start), [20, 10, 21, 11, 1]);
  });

  test('a solution goes through JSON, and one without a point is no start', () => {
    const model = week([1, 2]);
    const start = JSON.parse(JSON.stringify(optimum(model)));
    expectNear(pointFrom(model, start), [10, 20, 11, 21, 1]);
    expect(pointFrom(model, { ...start, variables: null })).toEqual([]);
  });

  test.each<[string, unknown]>([
    ['The start names no variable with "z"', { z: 1 }],
    ['The label "gas" of unit is missing from the start of y', { y: { coal: 1 } }],
    ['entry [gas,1] of the start of y is Infinity', { y: { coal: 1, gas: Infinity } }],
    ['Expected a scalar, but the start of t is a vector of 2', { t: [1, 2] }],
    ['start must be an earlier solution, or a guess', [1, 2]],
    ["none of this one's variables", optimum(plan().model)],
  ])('%s', (message, start) => {
    expect(() => week([1, 2]).solve({ start: wrong(start) })).toThrow(refusal(message));
  });
});

test('a solution is written whole as JSON, and answers by name', () => {
  const { model, x } = plan();
  model.variable('Y', [1, 2], { lb: 3, ub: 3 });
  model.variable('__proto__', { lb: 7, ub: 7 });
  const price = model.parameter('price', [1, 2]);
  const solution = optimum(model);
  price.value = [5, 6];
  const near = (value: number) => expect.closeTo(value, 6);
  const written = JSON.parse(JSON.stringify(solution));
  expect(written).toMatchObject({ exitflag: 1, fval: near(11), conflicts: [], runaways: [] });
  expect(Object.entries(written.variables)).toEqual([
    ['x', [1, 4, 0].map(near)],
    ['Y', [[3, 3]]],
    ['__proto__', 7],
  ]);
  expect(solution.value('x')).toEqual(solution.value(x));
  expect(JSON.stringify([solution.value('price'), price.value])).toBe('[[1,2],[5,6]]');
  expect(() => solution.value('prize')).toThrow(refusal('Did you mean "price"?'));
  expect(() => solution.value('budget')).toThrow(refusal('is a constraint'));
  model.constrain(x.ge(5));
  expect(JSON.parse(JSON.stringify(model.solve(TIGHT)))).toMatchObject({
    fval: null,
    variables: null,
  });
});

test('a model prints as a person would write it, and a long one is cut short', () => {
  const { model, x } = plan();
  const hour = axis('hour', 24);
  const y = model.variable('y', hour, { lb: model.parameter('floor', 2) });
  model.constrain('ramp', m.abs(m.diff(y, hour)).le(x.at(0)));
  expect(String(model).split('\n')).toEqual([
    'variables',
    '  0 <= x[3] <= 4',
    '  y[hour] >= floor',
    'parameters',
    '  floor = 2',
    'maximize dot([1, 2.5, -2], x)',
    'subject to',
    '  budget: sum(x) <= 5',
    '  ramp[hour]: abs(diff(y, hour)) <= x[0]',
  ]);
  expect(inspect(model)).toBe(String(model));
  for (let k = 0; k < 2000; k++) model.constrain(x.le(k));
  expect(String(model)).toMatch(/^[^]{0,1000}\n {2}… and 1,982 more$/);
  expect(String(new Model())).toBe('minimize 0');
});

describe('an inner result stays a variable where multiplying out would be dense', () => {
  const random = new Random(1);
  const matrix = (rows: number, cols: number) =>
    tabulate(rows, () => tabulate(cols, () => random.normal()));
  const entriesOf = (model: Model) =>
    ((p) => p.Aineq.nnz + p.Aeq.nnz + (p.H?.nnz ?? 0))(model.toProblem());
  const [scenarios, factors, n] = [150, 3, 100];

  function portfolio(losses: (w: Expression, model: Model) => Expression) {
    const model = new Model();
    const w = model.variable('w', n, { lb: -1, ub: 1 });
    const cap = model.constrain('cap', losses(w, model).le(1));
    model.minimize(m.sumSquares(w.minus(tabulate(n, (k) => Math.sin(k)))));
    const answer = () => ((s) => [s.fval, s.value(w), s.dual(cap), s.dual(w)])(optimum(model));
    return { model, answer };
  }
  const multiplied = (Z: number[][], F: number[][]) =>
    Z.map((row) => tabulate(n, (j) => row.reduce((sum, z, k) => sum + z * F[k][j], 0)));

  test('a product of products, of numbers and of parameters', () => {
    const [Z, F] = [matrix(scenarios, factors), matrix(factors, n)];
    const dense = (Z: number[][], F: number[][]) =>
      flat(portfolio((w) => m.matmul(multiplied(Z, F), w)).answer());
    let parameters: m.Parameter<m.MatrixShape>[] = [];
    const plain = portfolio((w) => m.matmul(Z, m.matmul(F, w)));
    const changing = portfolio((w, model) => {
      parameters = [model.parameter('Z', Z), model.parameter('F', F)];
      return m.matmul(parameters[0], m.matmul(parameters[1], w));
    });
    for (const { model, answer } of [plain, changing]) {
      expect(entriesOf(model)).toBeLessThan((scenarios * n) / 10);
      expectNear(answer(), dense(Z, F));
    }
    const [otherZ, otherF] = [matrix(scenarios, factors), matrix(factors, n)];
    [parameters[0].value, parameters[1].value] = [otherZ, otherF];
    expectNear(changing.answer(), dense(otherZ, otherF));
    const result = coneprog({ ...changing.model.toProblem(), options: TIGHT });
    expectNear(changing.model.solutionOf(result).value('w'), flat(changing.answer()[1]));
  });

  test('a vector less its mean', () => {
    const size = 400;
    const model = new Model();
    const y = model.variable('y', size);
    const shift = model.parameter('shift', 0);
    const centred = y.minus(m.sum(y).dividedBy(size).plus(shift));
    const total = model.constrain(m.sum(y).eq(2 * size));
    const cap = model.constrain(centred.le(1));
    // The first half wants to be 5, and stops 1 above the mean. The others make up the total.
    const halves = (first: number, second: number) =>
      tabulate(size, (k) => (k < size / 2 ? first : second));
    model.minimize(m.sumSquares(y.minus(halves(5, 0))));
    expect(entriesOf(model)).toBeLessThan(10 * size);
    for (const by of [0, 0.5]) {
      shift.value = by;
      const solution = optimum(model);
      expectNear(solution.value(y), halves(3 + by, 1 - by));
      expectNear(solution.dual(cap), halves(6 - 4 * by, 0));
      expectNear(solution.dual(total), 1);
    }
    model.remove(cap);
    model.minimize(m.sumSquares(centred));
    expect(entriesOf(model)).toBeLessThan(10 * size);
    expectNear(optimum(model).fval, size / 4);
  });
});
