// Problems whose numbers are far apart, where a careless test would give a false verdict.
import { coneprog, type Problem, Solver } from 'coneprog';
import { describe, expect, test } from 'vitest';

const solve = (problem: Problem) => coneprog({ ...problem, options: { Display: 'off' } });
const ball = (unit: number) => ({
  A: [
    [unit, 0],
    [0, unit],
  ],
  gamma: -unit,
});

function doubling(n: number): Problem {
  const row = (k: number) =>
    Array.from({ length: n }, (_, j) => (j === k ? -2 : j === k + 1 ? 1 : 0));
  return {
    f: Array<number>(n).fill(-1),
    Aineq: Array.from({ length: n - 1 }, (_, k) => row(k)),
    bineq: Array<number>(n - 1).fill(0),
    lb: Array<number>(n).fill(0),
    ub: Array.from({ length: n }, (_, j) => (j === 0 ? 1 : Infinity)),
  };
}

const optima: [string, Problem, number][] = [
  [
    'one huge constant',
    {
      f: [1, 1],
      Aineq: [
        [-1, -2],
        [-2, -1],
      ],
      bineq: [-1, -1e11],
      lb: [0, 0],
    },
    5e10,
  ],
  [
    'one huge cost',
    {
      f: [-1e11, -1],
      Aineq: [
        [1, 2],
        [2, 1],
      ],
      bineq: [1, 1],
      lb: [0, 0],
    },
    -5e10,
  ],
  ['one huge cost on a ball', { f: [-1e11, -1], socConstraints: ball(1) }, -1e11],
  [
    'a far hyperbola',
    {
      f: [0, 1],
      socConstraints: {
        A: [
          [1, 0],
          [0, 0],
        ],
        b: [0, -1],
        d: [0, 1],
      },
      lb: [1e11, -Infinity],
    },
    1e11,
  ],
  [
    'the square of a million',
    {
      f: [0, 1],
      socConstraints: {
        A: [
          [2, 0],
          [0, 1],
        ],
        b: [0, 1],
        d: [0, 1],
        gamma: -1,
      },
      lb: [1e6, -Infinity],
    },
    1e12,
  ],
  ['forty doublings', doubling(40), 1 - 2 ** 40],
  ['a ball in units of 1e-170', { f: [3, 4], socConstraints: ball(1e-170) }, -5],
  ['a cost of 1e170', { f: [3e170, 4e170], socConstraints: ball(1) }, -5e170],
  [
    'a cone with no tail, beside noise',
    {
      f: [1, 1],
      socConstraints: [ball(1), { d: [1, 0], gamma: -0.6 }],
      Aineq: [[0, 0]],
      bineq: [-1e-12],
    },
    -1.4,
  ],
];

describe('numbers far apart', () => {
  test.each(optima)('%s', (_, problem, optimum) => {
    const result = solve(problem);
    expect(result.exitflag).toBe(1);
    expect(Number(result.fval) / optimum).toBeCloseTo(1, 5);
  });

  test('equalities that nearly agree, and meet in one point, are never called infeasible', () => {
    for (let slope = 2; slope < 12; slope++) {
      for (let bits = 22; bits < 38; bits++) {
        const tiny = 2 ** -bits;
        const Aeq = [slope, slope + tiny].map((entry) => [entry, -1]);
        const problem = { f: [1, 1], Aeq, beq: [0, tiny], ub: [Infinity, slope] };
        const solver = new Solver({ ...problem, options: { Display: 'off' } });
        for (const { exitflag } of [solve(problem), solver.solve()])
          expect([1, -7], `${slope} and 2^-${bits}`).toContain(exitflag);
      }
    }
  });

  test.each([26, 28, 30, 36])(
    'equalities that differ by 2^-%i give the one point that meets both',
    (bits) => {
      const tiny = 2 ** -bits; // (1, 3) satisfies both exactly.
      const result = solve({
        f: [1, 1],
        Aeq: [
          [3, -1],
          [3 + tiny, -1],
        ],
        beq: [0, tiny],
        ub: [Infinity, 3],
      });
      expect([...(result.x ?? [])]).toEqual([expect.closeTo(1, 6), expect.closeTo(3, 6)]);
    },
  );

  test('x y ≥ 1 with y ≤ 1e-11 has its least x at 1e11', () => {
    const product = {
      A: [
        [1, -1],
        [0, 0],
      ],
      b: [0, -2],
      d: [1, 1],
    };
    const { exitflag, fval } = solve({ f: [1, 0], socConstraints: product, ub: [Infinity, 1e-11] });
    expect(exitflag).toBe(1);
    expect(Number(fval) / 1e11).toBeCloseTo(1, 4);
  });

  test.each([
    [1, 1e8],
    [-1, 1e6],
  ])('a large variable does not hide a conflict in small units (cost %i)', (cost, far) => {
    const u = 1e-7;
    const result = solve({
      f: [0, 0, cost, 0],
      socConstraints: {
        A: [
          [u, 0, 0, 0],
          [0, u, 0, 0],
        ],
        gamma: -u,
      },
      Aineq: [
        [-u, -u, 0, 0],
        [0, 0, -1, -1],
        [0, 0, -1, 1],
      ],
      bineq: [-1.5 * u, -far, -far],
    });
    expect(result.exitflag).toBe(-2);
  });

  test('a tiny cost on an unopposed variable is still a ray', () => {
    const result = solve({
      f: [1, 1, -1e-9],
      Aineq: [
        [-1, -2, 0],
        [-2, -1, 0],
      ],
      bineq: [-1, -1],
      lb: [0, 0, 0],
    });
    expect(result.exitflag).toBe(-3);
  });

  test.each([
    [1e308, -1e308],
    [1e-310, 0],
  ])('bounds from %d to %d cross', (lb, ub) => {
    expect(solve({ f: [1], lb: [lb], ub: [ub] }).exitflag).toBe(-2);
  });
});
