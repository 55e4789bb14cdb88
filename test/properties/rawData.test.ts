// Small models with data as people enter it, each with an answer derived on paper.
import { Solver, coneprog, sparse, type Problem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { disc, expectNear } from './solving.js';
import { faults } from './verdict.js';

const options = { Display: 'off' } as const;

/** The least-squares polynomial through readings y at times start, start + step, … */
function fit(degree: number, start: number, step: number, y: number[]): Problem {
  const f = tabulate(degree + 2, (j) => Number(j > degree));
  const A = y.map((_, i) => f.map((_, k) => (k > degree ? 0 : (start + i * step) ** k)));
  return { f, socConstraints: { A, b: y, d: f } };
}

/** The least last state of x ← 3 x + u from x = 1, with |u| ≤ 1. That is (3ⁿ + 1) / 2. */
function unstablePlant(steps: number): Problem {
  const row = (k: number) =>
    tabulate(2 * steps, (j) => (j === k ? 1 : j === steps + k ? -1 : j === k - 1 ? -3 : 0));
  const limit = (sign: number) => tabulate(2 * steps, (j) => sign * (j < steps ? Infinity : 1));
  return {
    f: tabulate(2 * steps, (j) => Number(j === steps - 1)),
    Aeq: tabulate(steps, row),
    beq: tabulate(steps, (k) => (k === 0 ? 3 : 0)),
    lb: limit(-1),
    ub: limit(1),
  };
}

/** A unit disc, and a third variable that earns `price` and is at least the norm of the two. */
const tinyPrice = (price: number, top: number): Problem => ({
  f: [0, 1, -price],
  socConstraints: [disc(1, [0, 0], 3), { ...disc(0, [0, 0], 3), d: [0, 0, 1] }],
  ub: [Infinity, Infinity, top],
});

const onAMap = (distance: number): Problem => ({
  f: [1, 0],
  socConstraints: [disc(2, [4e5, 6e6]), disc(2, [4e5, 6e6 + distance])],
  offset: -4e5,
});

const withLimits = (limit: number): Problem => ({
  f: [3, 4],
  socConstraints: [disc(1), disc(limit, [1, 1])],
  Aineq: [[1, -2]],
  bineq: [limit],
  lb: [-limit, -limit],
  ub: [limit, limit],
});

/** The most of 12 x + 5 y with ‖R (x, y)‖² ≤ limit − y, for a rotation R. */
const squareBelow = (limit: number): Problem => ({
  f: [-12, -5],
  socConstraints: {
    A: [
      [1.6, 1.2],
      [-1.2, 1.6],
      [0, 1],
    ],
    b: [0, 0, limit - 1],
    d: [0, -1],
    gamma: -limit - 1,
  },
});

const OPTIMA: [string, Problem, number][] = [
  ['a line through timestamps', fit(1, 1.7e9, 1, [1, 2, 4]), Math.sqrt(1 / 6)],
  ['a line through milliseconds', fit(1, 1.7e12, 500, [0, 3, 4, 7]), Math.sqrt(0.8)],
  [
    'a line that may only rise',
    { ...fit(1, 1.7e9, 1, [1, 2, 4]), lb: [-Infinity, 0, 0] },
    Math.sqrt(1 / 6),
  ],
  // The third difference of the readings is 1, and its weights (−1, 3, −3, 1) have the norm √20.
  ['a parabola through years', fit(2, 2020, 1, [0, 1, 4, 10]), 1 / Math.sqrt(20)],
  ['a tiny price on a variable that goes far', tinyPrice(1e-10, 1e13), -1001],
  ['discs that overlap on a map', onAMap(3.96), -Math.sqrt(4 - 1.98 ** 2)],
  ['an unstable plant', unstablePlant(24), (3 ** 24 + 1) / 2],
  [
    'a tiny expected return',
    { f: [1, 1], Aineq: [[-1e-11, -3e-11]], bineq: [-3], lb: [0, 0] },
    1e11,
  ],
  ['limits of 1e50', withLimits(1e50), -5],
  ['limits of Number.MAX_VALUE', withLimits(Number.MAX_VALUE), -5],
  [
    'a huge limit that is reached',
    { f: [-1, -1], Aineq: [[1, -1]], bineq: [0], ub: [Infinity, 1e30] },
    -2e30,
  ],
  ['a square below a large limit', squareBelow(1e9), 2.5 - 13 * Math.sqrt(1e9 + 0.25)],
  [
    'a tiny constant in an idle row of a cone',
    {
      f: [-3e-5, -4e-5],
      socConstraints: {
        A: [
          [2, 0],
          [0, 2],
          [0, 0],
        ],
        b: [0, 0, 1.5e-11],
        gamma: -2e5,
      },
    },
    -5,
  ],
];

describe.each([
  ['coneprog', (problem: Problem) => coneprog({ ...problem, options })],
  ['a Solver', (problem: Problem) => new Solver({ ...problem, options }).solve()],
])('through %s', (_, solve) => {
  test.each(OPTIMA)('%s', (_, problem, optimum) => {
    const result = solve(problem);
    expect(result.exitflag).toBe(1);
    expect(Number(result.fval) / optimum).toBeCloseTo(1, 5);
  });

  test('the line through timestamps has its slope', () => {
    expect(solve(fit(1, 1.7e9, 1, [1, 2, 4])).x?.[1]).toBeCloseTo(1.5, 5);
  });

  test('a tiny price without a top is unbounded', () => {
    expect(solve(tinyPrice(1e-10, Infinity)).exitflag).toBe(-3);
  });

  test.each([0.05, 5e-3])('discs %d apart on a map are infeasible', (gap) => {
    expect(solve(onAMap(4 + gap)).exitflag).toBe(-2);
  });

  test('a chain that decays takes few iterations', () => {
    const n = 2000;
    const links = tabulate(n - 1, (k) => k);
    const { exitflag, fval, output } = solve({
      f: tabulate(n, () => -1),
      Aeq: sparse(
        [...links, ...links],
        [...links, ...links.map((k) => k + 1)],
        [...links.map(() => -0.25), ...links.map(() => 1)],
        n - 1,
        n,
      ),
      beq: links.map(() => 0),
      lb: tabulate(n, () => 0),
      ub: tabulate(n, () => 1),
    });
    expect(exitflag).toBe(1);
    expect(fval).toBeCloseTo(-4 / 3, 5);
    expect(output.iterations).toBeLessThan(20);
  });

  test('tasks that wait on each other in a cycle, timed in milliseconds, are infeasible', () => {
    const Aineq = [
      [1, -1, 0],
      [0, 1, -1],
      [-1, 0, 1],
    ];
    const lb = [1.7e12, 1.7e12, 1.7e12];
    expect(solve({ f: [1, 1, 1], Aineq, bineq: [-600, -600, 1199], lb }).exitflag).toBe(-2);
  });

  test('a tiny price counts in a large problem too', () => {
    const n = 4000;
    const others = tabulate(n - 3, (k) => k + 3);
    const picking = (...columns: number[]) =>
      sparse(
        columns.map((_, i) => i),
        columns,
        1,
        columns.length,
        n,
      );
    const { exitflag, fval } = solve({
      f: tabulate(n, (j) => (j === 1 ? 1 : j === 2 ? -2e-14 : 0)),
      socConstraints: [
        { A: picking(0, 1), b: [0, 0], gamma: -1 },
        { A: picking(0, 1), b: [0, 0], d: picking(2) },
        ...others.map((j) => ({ A: picking(0, j), b: [0, 0], gamma: -2 })),
      ],
      ub: tabulate(n, (j) => (j === 2 ? 5e13 : Infinity)),
    });
    expect(exitflag === -7 || Math.abs(Number(fval) + 2) < 1e-4).toBe(true);
  });

  // The readings are a parabola plus (−1, 3, −3, 1) over and over, which no parabola reduces.
  test.each([12, 24, 40])('a parabola through %i Julian days', (days) => {
    const readings = tabulate(days, (i) => (i * i) / 64 + [-1, 3, -3, 1][i % 4]);
    const { exitflag, fval } = solve(fit(2, 2460000, 1, readings));
    expect(exitflag).toBe(1);
    expect(fval).toBeCloseTo(Math.sqrt(5 * days), 4);
  });

  // The best line misses these by √(1/6), and the best constant by √(14/3).
  test.each([1.7e10, 1.7e11, 1.7e12, 1.7e13])('readings from time %d get no false optimum', (t) => {
    const { exitflag, fval } = solve(fit(1, t, 1, [1, 2, 4]));
    expect(exitflag === -7 || Math.abs((fval ?? NaN) - Math.sqrt(1 / 6)) < 1e-4).toBe(true);
  });

  // Its line shows, but its curvature is below rounding. The best parabola misses by √(5 × 24).
  test.each([10, 30, 60])('a parabola through times %i s apart gets no false optimum', (step) => {
    const readings = tabulate(24, (i) => i + (i - 9) ** 2 + [-1, 3, -3, 1][i % 4]);
    const { exitflag, fval } = solve(fit(2, 1.7e9, step, readings));
    expect(exitflag === -7 || Math.abs(Number(fval) - Math.sqrt(120)) < 1e-3).toBe(true);
  });

  test('a parabola that doubles cannot hold gets -7, and the column to centre', () => {
    const { exitflag, output } = solve(
      fit(
        2,
        1.7e12,
        1000,
        tabulate(20, (i) => i + (i - 9) ** 2),
      ),
    );
    expect(exitflag).toBe(-7);
    expect(output.message).toContain(
      'x[2] has a coefficient of 3e+24 in socConstraints[0]: centre',
    );
  });
});

describe('a squared distance written with H and an offset', () => {
  const distanceTo = (y: number[]) => ({
    H: y.map((_, i) => y.map((_, j) => (i === j ? 2 : 0))),
    f: y.map((value) => -2 * value),
    offset: y.reduce((sum, value) => sum + value ** 2, 0),
    options,
  });

  test('finds the nearest point of a disc on a map', () => {
    const centre = [4e5, 6e6];
    const { exitflag, x } = coneprog({
      ...distanceTo([centre[0] + 3, centre[1] - 4]),
      socConstraints: [disc(1, centre)],
    } as Problem);
    expect(exitflag).toBe(1);
    expectNear([(x?.[0] ?? NaN) - centre[0], (x?.[1] ?? NaN) - centre[1]], [0.6, -0.8], 1e-4);
  });

  test.each([1e5, 5e6])('fits a rising sequence at the level %d', (level) => {
    const { exitflag, x } = coneprog({
      ...distanceTo([3, 1, 5].map((value) => level + value)),
      Aineq: [
        [1, -1, 0],
        [0, 1, -1],
      ],
      bineq: [0, 0],
    });
    expect(exitflag).toBe(1);
    expectNear(
      Array.from(x ?? [], (value) => value - level),
      [2, 2, 5],
      1e-4,
    );
  });
});

test('small strictly convex programs in whole numbers are solved in few iterations', () => {
  const random = new Random(1);
  const whole = (low: number, high: number) => low + random.index(high - low + 1);
  for (let trial = 0; trial < 1500; trial++) {
    const diagonal = tabulate(whole(2, 4), () => whole(1, 20));
    const bineq = tabulate(whole(1, 3), () => whole(0, 12));
    const problem = {
      H: diagonal.map((value, i) => diagonal.map((_, j) => (i === j ? value : 0))),
      f: diagonal.map(() => whole(-10, 10)),
      Aineq: bineq.map(() => diagonal.map(() => whole(-3, 3))),
      bineq,
    };
    const result = coneprog({ ...problem, options });
    expect(result.exitflag, `trial ${trial}`).toBe(1);
    expect(faults(problem, result)).toEqual([]);
    expect(result.output.iterations, `trial ${trial}`).toBeLessThan(25);
  }
});
