// Ordinary models whose right answer is easy to refuse, or to blur. Each answer is derived on paper.
import { Solver, coneprog, type Problem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { tabulate, total } from '#models/arrays';
import { Random } from '#models/random';
import type { CheckedProblem } from './constraints.js';
import { expectNear } from './solving.js';
import { dot, faults, norm } from './verdict.js';

const SEEDS = [1, 2, 3, 4, 5];
const unit = (n: number, j: number, value = 1) => tabulate(n, (k) => (k === j ? value : 0));
const diagonal = (values: number[]) => values.map((value, j) => unit(values.length, j, value));

/** The lightest ties for these forces that store at most `energy`: areas, and then force² / area. */
function ties(forces: number[], energy: number) {
  const [n, modulus, density] = [forces.length, 2e11, 7800];
  const pair = (i: number, sign: number) =>
    tabulate(2 * n, (j) => (j === i ? 1 : j === n + i ? sign : 0));
  const problem = {
    f: tabulate(2 * n, (j) => (j < n ? density : 0)),
    socConstraints: forces.map((force, i) => ({
      A: [unit(2 * n, -1), pair(i, -1)],
      b: [-2 * force, 0],
      d: pair(i, 1),
      gamma: 0,
    })),
    Aineq: [tabulate(2 * n, (j) => (j < n ? 0 : 1 / modulus))],
    bineq: [energy],
  };
  return { problem, mass: (density * total(forces) ** 2) / (modulus * energy) };
}

describe.each([
  ['coneprog', (problem: Problem) => coneprog(problem)],
  ['a Solver', (problem: Problem) => new Solver(problem).solve()],
])('through %s', (_, way) => {
  function decide(problem: CheckedProblem, exitflag = 1, options = {}) {
    const result = way({ ...problem, options: { Display: 'off', ...options } } as Problem);
    expect(result.exitflag).toBe(exitflag);
    expect(faults(problem, result, 1e-6)).toEqual([]);
    return result;
  }

  test('an H of rank one with a ridge', () => {
    const H = [
      [4.000001, 6],
      [6, 9.000001],
    ];
    expect(decide({ H, f: [1, -1] }).fval).toBeCloseTo(-961538.465, 1);
  });

  // The gains are a multiple of a portfolio that no day moves, so the ridge alone limits it.
  test.each(SEEDS)('more assets than days, with a ridge (seed %i)', (seed) => {
    const random = new Random(seed);
    const [assets, days, ridge] = [30, 12, 2 ** -24];
    const halves = tabulate(assets / 2, () => tabulate(days, () => random.index(9) - 4));
    const returns = [...halves, ...halves];
    const gains = halves.map(() => random.uniform(-1, 1));
    const H = returns.map((a, i) => returns.map((b, j) => dot(a, b) + (i === j ? ridge : 0)));
    const { fval, output } = decide({ H, f: [...gains, ...gains.map((gain) => -gain)] });
    expect(output.iterations, 'with no inequality, the refined start is the answer').toBe(0);
    expect((Number(fval) * ridge) / -dot(gains, gains)).toBeCloseTo(1, 5);
  });

  test.each([0, 1e7, 1.7e9, 1e13])('thirds kept to nine digits, %d from the origin', (origin) => {
    const { fval } = decide({
      f: [1, 1, 1],
      Aeq: [
        [-1, 1, 0],
        [0, -1, 1],
        [-1, 0, 1],
      ],
      beq: [0.333333333, 0.333333333, 0.666666667],
      lb: [origin, -Infinity, -Infinity],
    });
    expect(Number(fval) / (3 * origin + 1)).toBeCloseTo(1, 5);
  });

  test.each(SEEDS)('redundant equalities kept to nine digits (seed %i)', (seed) => {
    const random = new Random(seed);
    const x = tabulate(5, () => random.uniform(1, 2));
    const basis = tabulate(2, () => x.map(() => random.normal()));
    const rows = tabulate(9, () => {
      const weights = [random.normal(), random.normal()];
      return x.map((_, j) => weights[0] * basis[0][j] + weights[1] * basis[1][j]);
    });
    const rounded = (value: number) => Number(value.toPrecision(9));
    const result = decide({
      H: diagonal(x.map(() => 1)),
      f: x.map((value, j) => basis[0][j] - value),
      Aeq: rows.map((row) => row.map(rounded)),
      beq: rows.map((row) => rounded(dot(row, x))),
      lb: x.map(() => -5),
      ub: x.map(() => 5),
    });
    expectNear(result.x ?? [], x, 1e-5);
  });

  // The second row less twice the first is (2, −3, 4) × 2⁻²³ ≤ 0, which is all that stops a ray.
  test('a row that differs from another in its eighth digit counts', () => {
    const tiny = 2 ** -23;
    const { fval } = decide({
      f: [-7, 12, -6],
      Aeq: [[-1, 3, 2]],
      beq: [3],
      Aineq: [[-2 + 2 * tiny, 6 - 3 * tiny, 4 + 4 * tiny]],
      bineq: [6],
      lb: [0, 0, 0],
    });
    expect(fval).toBeCloseTo(3, 4);
  });

  // Any two rows imply the others, but the constants are rounded by about 1e-4.
  test('rounded rows that disagree by more than the tolerance are not called infeasible', () => {
    const rounded = (value: number) => Number(value.toPrecision(9));
    const x = [1e5 * Math.PI, 1e5 * Math.E, 1e5 * Math.LN2];
    const rows = [0, 1, Math.SQRT2, Math.LN10, Math.LOG2E].map((t) => [1 + t, 2 - t, 3 + 2 * t]);
    const Aeq = rows.map((row) => row.map(rounded));
    const beq = rows.map((row) => rounded(dot(row, x)));
    decide({ f: [1, 1, 1], Aeq, beq, lb: [0, 0, 0] }, -7);
  });

  test.each(SEEDS)('ties of steel in SI units (seed %i)', (seed) => {
    const random = new Random(seed);
    const { problem, mass } = ties(
      tabulate(60, () => random.uniform(2e4, 6e4)),
      40,
    );
    const { fval, output } = decide(problem);
    expect(Number(fval) / mass).toBeCloseTo(1, 5);
    expect(output.iterations).toBeLessThan(45);
  });

  // Each area is some 70 units in the last place of its partner, so rounding alone can show as a
  // violation that is worth a hundredth of its cost. Now and then no nearby point is free of that.
  test('most ties of steel whose areas keep two digits in their cones', () => {
    const solved = tabulate(40, (seed) => {
      const random = new Random(seed + 1);
      const forces = tabulate(40, () => random.uniform(1e4, 3e4));
      const { problem, mass } = ties(forces, 40);
      const result = way({ ...problem, options: { Display: 'off' } });
      expect([1, -7]).toContain(result.exitflag);
      expect(faults(problem, result, 1e-6)).toEqual([]);
      if (result.exitflag === 1) expect(result.fval / mass).toBeCloseTo(1, 5);
      return Number(result.exitflag === 1);
    });
    expect(total(solved)).toBeGreaterThanOrEqual(28);
  });

  // Within the limits the weighted sum reaches 10 at most. The last variable is the squared misfit.
  test.each(SEEDS)('a fit whose limits are too tight is infeasible (seed %i)', (seed) => {
    const random = new Random(seed);
    const n = 6;
    const row = () => tabulate(n, (j) => (j < 4 ? random.normal() : 0));
    const { output } = decide(
      {
        f: unit(n, 5),
        Aeq: [[1, -2, 3, -4, 0, 0]],
        beq: [10.5],
        socConstraints: [
          ...tabulate(4, (j) => ({ A: [unit(n, j)], b: [0], d: unit(n, -1), gamma: -1 })),
          { A: tabulate(9, row), b: tabulate(9, () => random.normal()), d: unit(n, 4), gamma: 0 },
          { A: [unit(n, 4, 2), unit(n, 5)], b: [0, 1], d: unit(n, 5), gamma: -1 },
        ],
      },
      -2,
    );
    expect(output.iterations).toBeLessThanOrEqual(25);
  });

  // x y ≥ 9 with y ≤ top.
  test.each([0.5, 2, 40])('a ray along the rim of a cone, below %d', (top) => {
    const A = [unit(2, -1), [1, -1]];
    const socConstraints = [{ A, b: [6, 0], d: [1, 1], gamma: 0 }];
    const { certificate } = decide({ f: [-2, 0], socConstraints, ub: [Infinity, top] }, -3);
    expectNear(certificate as Float64Array, [0.5, 0], 1e-6);
  });

  test('bounds that are active with no multiplier', () => {
    const problem = { H: diagonal([1, 4, 9]), f: [-2, 0, 0], lb: [0, 0, 0] };
    expectNear(decide({ ...problem, Aeq: [[1, 1, 2]], beq: [2] }).x ?? [], [2, 0, 0], 1e-5);
  });

  test('a cone that is active with no multiplier', () => {
    const socConstraints = [{ A: [unit(3, 0), unit(3, 1)], b: [0, 0], d: unit(3, 2), gamma: 0 }];
    const { x } = decide({ H: diagonal([1, 1, 1]), f: [-5, -12, -13], socConstraints });
    expectNear(x ?? [], [5, 12, 13], 1e-5);
  });

  // The slack must be 2, which costs 4e6. Beside that, the second variable only just avoids its bound.
  test('a soft limit that is priced high', () => {
    const { x } = decide({
      H: diagonal([0, 1, 2e6]),
      f: [0, -0.95, 0],
      Aineq: [[1, 0, -1]],
      bineq: [1],
      lb: [3, 0, 0],
      ub: [5, 1, Infinity],
    });
    expectNear(x ?? [], [3, 0.95, 2], 1e-5);
  });

  test('the least of daily variances', () => {
    const variances = [1e-8, 1e-4, 2e-4, 4e-4];
    const weights = variances.map((variance) => 1 / variance);
    const zeros = unit(4, -1);
    const { x } = decide({
      H: diagonal(variances),
      f: zeros,
      Aeq: [[1, 1, 1, 1]],
      beq: [1],
      lb: zeros,
    });
    const shares = weights.map((weight) => weight / total(weights));
    expect(norm(shares.map((share, j) => share - Number(x?.[j])))).toBeLessThan(1e-5);
  });

  test.each([2, 0.2, 0.02])('a unit with %d to spare sets the price', (spare) => {
    const { lambda } = decide({
      f: [18, 52, 4000],
      Aeq: [[1, 1, 1]],
      beq: [34000 - spare],
      lb: [0, 0, 0],
      ub: [25000, 9000, Infinity],
    });
    expectNear(lambda?.eqlin ?? [], [-52], 1e-4);
  });

  test('a tolerance near rounding still finds a huge limit that is reached', () => {
    const problem = { f: [-1, -1], Aineq: [[1, -1]], bineq: [0], ub: [Infinity, 1e30] };
    const { fval } = decide(problem, 1, { ConstraintTolerance: 1e-13 });
    expect(Number(fval) / -2e30).toBeCloseTo(1, 6);
  });
});
