// The test that H is semidefinite. No solve needs to finish here, so none is allowed an iteration.
import { coneprog, coneprogAsync, Solver, sparse } from 'coneprog';
import type { Matrix } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { readStructure } from '#internal/input/problem';
import { solveBlocking } from '#internal/solve/blocking';
import { diagonal, expectError, QUIET } from './problems.js';

const options = { ...QUIET, MaxIterations: 0 };
const problemWith = (H: Matrix, n = (H as number[][]).length) => ({
  f: Array(n).fill(1),
  H,
  options,
});
const mapEntries = (H: number[][], map: (value: number, i: number, j: number) => number) =>
  H.map((row, i) => row.map((value, j) => map(value, i, j)));
const inUnits = (H: number[][], decades: number) =>
  mapEntries(
    H,
    (value, i, j) => value * (10 ** (decades * Math.sin(i)) * 10 ** (decades * Math.sin(j))),
  );

function expectAccepted(problem: Parameters<typeof coneprog>[0]) {
  expect(coneprog(problem).exitflag).toBe(0);
}

/** The covariance of `n` series over `samples` days, by the formula that rounds worst. */
function covariance(n: number, samples: number) {
  const series = Array.from({ length: n }, (_, i) =>
    Array.from({ length: samples }, (_, t) => 100 + Math.sin((i + 1) * (t + 1) ** 2)),
  );
  const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / samples;
  return series.map((a) =>
    series.map((b) => mean(a.map((value, t) => value * b[t])) - mean(a) * mean(b)),
  );
}

/** D'D for the second differences D of `n` values: singular, sparse and not diagonally dominant. */
function smoothing(n: number, dentAt = -1) {
  const [i, j, v]: number[][] = [[], [], []];
  const add = (row: number, col: number, value: number) => [
    i.push(row),
    j.push(col),
    v.push(value),
  ];
  for (let k = 0; k + 2 < n; k++)
    [1, -2, 1].forEach((a, p) => [1, -2, 1].forEach((b, q) => add(k + p, k + q, a * b)));
  if (dentAt >= 0) add(dentAt, dentAt, -0.01);
  return sparse(i, j, v, n, n);
}

/** Each pair is convex, but (1, 1, 1) gives 3 − 6 · 0.6. */
const SADDLE = mapEntries(diagonal(1, 1, 1), (value) => value || -0.6);

describe.each([0, 12])('in units that span ±%i decades', (decades) => {
  test.each([5, 60])('a singular covariance of %i series is accepted', (n) => {
    const H = inUnits(covariance(n, 3), decades);
    expectAccepted(problemWith(H));
    expectAccepted({ ...problemWith(mapEntries(H, (value) => -value)), sense: 'max' });
  });
});

// Units further apart would let 1e-15 of the largest diagonal entry cover the fault.
describe.each([0, 3])('in units that span ±%i decades', (decades) => {
  test.each<[string | RegExp, number[][]]>([
    [/^H\[1]\[1] is -.*, but H must be positive semidefinite/, diagonal(1, -1e-9)],
    [
      /^H\[0]\[1] is .* too large where H\[0]\[0] is 1 and/,
      [
        [1, 1.000011],
        [1.000011, 1],
      ],
    ],
    [
      /^H\[0]\[1] is .* and H\[1]\[1] is 0,/,
      [
        [1, 1e-6],
        [1e-6, 0],
      ],
    ],
    ['H curves down along a direction that moves variable 2', SADDLE],
  ])('%s', (message, H) => {
    expectError(() => coneprog(problemWith(inUnits(H, decades))), 'INPUT', message);
  });
});

test('the rounded variance of a constant counts as zero, but a small curvature does not', () => {
  expectAccepted(problemWith(diagonal(1, -1e-17)));
  expectAccepted(
    problemWith([
      [0.04, 2e-19],
      [1e-19, 0],
    ]),
  );
  expectAccepted({ ...problemWith(diagonal(1e12, -0.9e-3)), lb: [-1, -1], ub: [1, 1] });
  for (const H of [diagonal(1e12, -1.1e-3), diagonal(1e-17, -1e-18), diagonal(0, -1e-30)])
    expectError(() => coneprog(problemWith(H)), 'INPUT', 'H[1][1] is -');
});

test.each([3, 300])(
  'a chain of %i is accepted exactly as far as 1e-5 of its diagonal reaches',
  (n) => {
    // With 1 on its diagonal and c beside it, its least eigenvalue is 1 − 2c cos(π / (n + 1)).
    const chain = (least: number) => {
      const c = (1 - least) / (2 * Math.cos(Math.PI / (n + 1)));
      const H = diagonal(...Array<number>(n).fill(1));
      return problemWith(
        inUnits(
          mapEntries(H, (value, i, j) => (Math.abs(i - j) === 1 ? c : value)),
          1,
        ),
      );
    };
    expectAccepted(chain(-0.99e-5));
    expectError(() => coneprog(chain(-1.01e-5)), 'INPUT', /moves variable \d+,/);
  },
);

test('to maximise, H must be negative semidefinite', async () => {
  const problem = { ...problemWith(diagonal(0, 2)), sense: 'max' as const };
  await expect(coneprogAsync(problem)).rejects.toThrow(
    'H[1][1] is 2, but to maximise, H must be negative',
  );
});

test('a large sparse H is factored sparsely, and the fault is found in its own block', () => {
  const n = 20_000;
  expectAccepted({ ...problemWith(smoothing(n), n), options: { ...options, MaxMemory: 2e8 } });
  expectError(
    () => coneprog(problemWith(smoothing(500, 250), 500)),
    'INPUT',
    /moves variable \d+,/,
  );
  const { i, j, v } = smoothing(500).toJSON();
  SADDLE.forEach((row, p) =>
    row.forEach((value, q) => [i.push(600 + p), j.push(600 + q), v.push(value)]),
  );
  expectError(
    () => coneprog(problemWith(sparse(i, j, v, 700, 700), 700)),
    'INPUT',
    /moves variable 60[012],/,
  );
});

test('the test keeps to MaxMemory and MaxTime', () => {
  const problem = problemWith(covariance(60, 3));
  expectError(
    () => coneprog({ ...problem, options: { MaxMemory: 1e4 } }),
    'LIMIT',
    'the test of H',
  );
  const { exitflag, output } = coneprog({ ...problem, options: { ...QUIET, MaxTime: 0 } });
  expect([exitflag, output.message]).toEqual([0, expect.stringContaining('MaxTime')]);
});

test('a Solver tests again when H or the sense changes, and until H has passed', () => {
  const solver = new Solver(problemWith(diagonal(1, 1, 1)));
  for (const changes of [{ H: SADDLE }, { sense: 'max' as const }]) {
    expect(solver.solve().exitflag).toBe(1);
    expectError(() => solver.solve(changes), 'INPUT', 'semidefinite');
    expectError(() => solver.solve(changes), 'INPUT', 'semidefinite');
  }
});

test('the native solver tests symmetry itself, and accepts rounding', () => {
  const task = readStructure(problemWith(diagonal(2, 2)));
  const solveWith = (...value: number[]) => {
    const H = {
      start: Int32Array.of(0, 2, 4),
      column: Int32Array.of(0, 1, 0, 1),
      value: Float64Array.from(value),
    };
    return solveBlocking({ ...task, problem: { ...task.problem, H } });
  };
  expect(solveWith(2, 1, 1 + 1e-15, 2).message).toContain('Optimal');
  expectError(
    () => solveWith(2, 1, 1.1, 2),
    'INPUT',
    /^H\[0]\[1] is 1 and H\[1]\[0] is 1.1, .* symmetric\.$/,
  );
  expectError(
    () => solveWith(2, 0, 1, 2),
    'INPUT',
    /^H\[1]\[0] is 1 and H\[0]\[1] is 0, .* needs both triangles/,
  );
});
