// Where there is no clean answer, the flag must say so.
import { sparse } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import type { CheckedProblem } from './constraints.js';
import { PLANTINGS } from './planting.js';
import { SOLVERS, disc, expectNear, solve, testAnswer } from './solving.js';
import { faults } from './verdict.js';

/** Half the default limit. A solve that gets this far on a tiny problem is idling. */
const IDLE_ITERATIONS = 100;

describe('a ray proves nothing without a feasible point', () => {
  const twoDiscs = (distance: number) => ({
    f: [0, 0, -1],
    socConstraints: [disc(1, [0, 0], 3), disc(1, [distance, 0], 3)],
  });
  testAnswer('a loose variable beside discs that overlap', twoDiscs(1.9), {
    exitflag: -3,
    certificate: [0, 0, 1],
  });
  testAnswer('a loose variable beside discs that do not', twoDiscs(2.1), { exitflag: -2 });

  // Both cones are tubes of radius 1 along (1, 1, 1).
  const tube = (b: number[]) => ({
    A: [
      [1, 0, -1],
      [0, 1, -1],
    ],
    b,
    d: [0, 0, 0],
    gamma: -1,
  });
  const twoTubes = (distance: number) => ({
    f: [-100, -100, -200],
    socConstraints: [tube([0, 0]), tube([distance, 0])],
  });
  testAnswer('tubes that overlap', twoTubes(1.99), { exitflag: -3 });
  testAnswer('tubes that do not', twoTubes(2.01), { exitflag: -2 });
  testAnswer(
    'a strip of negative width',
    {
      f: [-1, -1],
      Aineq: [
        [1, -1],
        [-1, 1],
      ],
      bineq: [-1, -1],
      lb: [0, 0],
    },
    { exitflag: -2 },
  );
});

describe.each(SOLVERS)('%s', (LinearSolver) => {
  const hyperbola = {
    A: [
      [0, 0],
      [1, -1],
    ],
    b: [2, 0],
    d: [1, 1],
    gamma: 0,
  };
  const parabola = {
    A: [
      [2, 0],
      [0, 1],
    ],
    b: [0, 1],
    d: [0, 1],
    gamma: -1,
  };

  // None has an exact proof. The first two have one within the tolerance, of the objective 0.
  test.each<[string, CheckedProblem, number]>([
    ['an infimum that is never reached', { f: [0, 1], socConstraints: [hyperbola] }, 1],
    [
      'an optimum without multipliers',
      { f: [0, 1], socConstraints: [disc(1, [1, 0]), disc(1, [3, 0])] },
      1,
    ],
    ['an unbounded problem without a ray', { f: [-1, 0], socConstraints: [parabola] }, -7],
    [
      'an infeasibility without a certificate',
      { f: [0, 0], socConstraints: [hyperbola], ub: [Infinity, 0] },
      -7,
    ],
  ])('ends early and honestly on %s', (_, problem, exitflag) => {
    const result = solve(problem, { LinearSolver });
    expect(result.exitflag).toBe(exitflag);
    if (exitflag === 1) expect(result.fval).toBeCloseTo(0, 5);
    expect(faults(problem, result)).toEqual([]);
    expect(result.output.iterations).toBeLessThan(IDLE_ITERATIONS);
  });

  describe.each([0, 1e-18])('at tolerances of %s', (tolerance) => {
    const options = {
      LinearSolver,
      ConstraintTolerance: tolerance,
      OptimalityTolerance: tolerance,
    };

    test.each([1, 2, 3])('stalls early, and returns its best iterate (seed %i)', (seed) => {
      const { problem, optimum = NaN } = PLANTINGS['an optimum'](seed);
      const result = solve(problem, options);
      expect(result.exitflag).toBe(-7);
      expect(result.output.iterations).toBeLessThan(IDLE_ITERATIONS);
      expect(result.output.message).toMatch(/tolerance/i);
      expect(faults(problem, { ...result, exitflag: 1 }, 1e-6)).toEqual([]);
      expectNear([result.fval ?? NaN], [optimum], 1e-6, 'fval');
    });

    test.each(['an infeasibility', 'a ray'])('gives no false verdict on %s', (planting) => {
      const { problem, exitflag } = PLANTINGS[planting](1);
      const result = solve(problem, options);
      // With no tolerance at all, unboundedness stays unproven.
      expect(result.exitflag).toBe(exitflag === -3 && tolerance === 0 ? -7 : exitflag);
      expect(result.output.iterations).toBeLessThan(IDLE_ITERATIONS);
      expect(faults(problem, result, 1e-12)).toEqual([]);
    });
  });

  test.each([0, 1, 3])('returns a row of the table when MaxIterations is %i', (MaxIterations) => {
    const { problem } = PLANTINGS['an optimum'](1);
    const objectives: number[] = [];
    const OutputFcn = ({ fval }: { fval: number }) => void objectives.push(fval);
    const result = solve(problem, { LinearSolver, MaxIterations, OutputFcn });
    expect(result.exitflag).toBe(0);
    expect(result.output.iterations).toBe(MaxIterations);
    expect(result.output.message).toContain('MaxIterations');
    expect(faults(problem, result)).toEqual([]);
    expect(objectives).toHaveLength(MaxIterations + 1);
    expect(objectives).toContainEqual(expect.closeTo(result.fval ?? NaN, 9));
  });
});

// How soon it ends is measured by the benchmark's `deadline` suite.
test.each(SOLVERS)('MaxTime ends a solve whose factor fills in completely (%s)', (LinearSolver) => {
  const [rows, columns, perColumn] = [3000, 6000, 6];
  const random = new Random(1);
  const j = tabulate(columns * perColumn, (k) => k % columns);
  const problem = {
    f: tabulate(columns, () => random.uniform()),
    Aeq: sparse(
      j.map(() => random.index(rows)),
      j,
      j.map(() => random.normal()),
      rows,
      columns,
    ),
    beq: tabulate(rows, () => 0),
    lb: tabulate(columns, () => -1),
    ub: tabulate(columns, () => 1),
  };
  const result = solve(problem, { LinearSolver, MaxTime: 0.02 });
  expect(result.exitflag).toBe(0);
  expect(result.output.message).toContain('MaxTime');
  expect(faults(problem, result)).toEqual([]);
});

describe.each([2, 4000])('a tiny cost where H is flat, on %i variables', (n) => {
  // H is the Laplacian of a path, so the ray is −1 throughout, and the costs sum to n times `cost`.
  const solveWith = (cost: number) => {
    const rows = tabulate(n - 1, (k) => [k, k + 1, k, k + 1]).flat();
    const columns = tabulate(n - 1, (k) => [k, k + 1, k + 1, k]).flat();
    const values = tabulate(n - 1, () => [1, 1, -1, -1]).flat();
    return solve({
      f: tabulate(n, (k) => (k % 2 ? 1 : -1) + cost),
      H: sparse(rows, columns, values, n, n),
      Aineq: sparse([0, 0], [0, 1], [1, -1], 1, n),
      bineq: [5],
    });
  };

  test('makes the problem unbounded', () => {
    expect(solveWith(1e-8).exitflag).toBe(-3);
  });

  test('is not lost in the large terms of a point far along the ray', () => {
    expect(solveWith(1e-12).exitflag).toBe(-7);
  });
});

test('costs whose ratio overflows end with flag -10, and no point', () => {
  const f = Array.from({ length: 12 }, (_, j) => (j === 0 ? 1e200 : 1e-200));
  const Aineq = [f.map(() => -1), f.map((_, j) => j + 1)];
  const { exitflag, x, output } = solve({ f, Aineq, bineq: [-1, 30], lb: f.map(() => 0) });
  expect([exitflag, x]).toEqual([-10, null]);
  expect(output.message).toContain('numerically unstable');
});

// The least value is 0, at (−9996, 10001), and the offset cancels 1.7e9.
test.each([3, 4, 5, 6])(
  'an answer that is still rough after %i iterations gets flag 0',
  (MaxIterations) => {
    const problem = {
      H: [
        [4, -6],
        [-6, 18],
      ],
      f: [99992, -239997],
      offset: 1699890012,
      Aineq: [
        [-3, -4],
        [0, 3],
      ],
      bineq: [-10016, 30006],
      Aeq: [[2, -3]],
      beq: [-49995],
    };
    expect(solve(problem, { MaxIterations }).exitflag).toBe(0);
    expect(solve(problem).fval).toBeCloseTo(0, 4);
  },
);

// Along (1, −1) this H curves down by its rounding, and the cost falls without end.
test('the saddle of an H that was saved with six digits is no optimum', () => {
  const H = [
    [1, 1.000004],
    [1.000004, 1],
  ];
  expect([-3, -7]).toContain(solve({ H, f: [1, -1] }).exitflag);
});
