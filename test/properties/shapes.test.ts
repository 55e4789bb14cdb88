// Patterns that the factorisation lays out in ways of their own, at sizes where it does so.
import { Random } from '#models/random';
import { coneprog, secondordercone, sparse } from 'coneprog';
import type { Problem } from 'coneprog';
import { expect, test } from 'vitest';
import { expectNear, OBJECTIVE_ERROR } from './solving.js';

const list = <T>(length: number, make: (k: number) => T) =>
  Array.from({ length }, (_, k) => make(k));

function expectOptimum(problem: Problem, fval: number) {
  const [one, two] = [1, 2].map((Threads) =>
    coneprog({ ...problem, options: { Display: 'off', LinearSolver: 'augmented', Threads } }),
  );
  expect(one.exitflag).toBe(1);
  expectNear([one.fval ?? NaN], [fval], OBJECTIVE_ERROR, 'fval');
  expect(two.x).toEqual(one.x);
}

test('a long chain: the shortest path in unit steps is straight', () => {
  const steps = 6000;
  const n = 3 * (steps + 1); // At each point y, z and the length of the next step.
  const ends = (free: number) =>
    list(n, (j) => (j < 3 ? 0 : j < n - 3 ? free : [2 * steps, 2 * steps, 0][j % 3]));
  const socConstraints = list(steps, (k) =>
    secondordercone(
      sparse([0, 0, 1, 1], [3 * k, 3 * k + 3, 3 * k + 1, 3 * k + 4], [-1, 1, -1, 1], 3, n),
      [0, 0, 1],
      sparse(0, 3 * k + 2, 1, 1, n),
    ),
  );
  const [lb, ub] = [ends(-Infinity), ends(Infinity)];
  ub[2] = Infinity;
  expectOptimum({ f: list(n, (j) => Number(j % 3 === 2)), socConstraints, lb, ub }, 3 * steps);
});

test.each([
  { shape: 'a few dense rows', n: 12_000, rows: 24, perColumn: 8 },
  { shape: 'a border of long rows', n: 4000, rows: 100, perColumn: 10 },
])("$shape: the nearest point of A x = b to p is p + A'y", ({ n, rows, perColumn }) => {
  const random = new Random(1);
  const y = list(rows, () => random.normal());
  const p = list(n, () => random.normal());
  const j = list(n * perColumn, (k) => Math.floor(k / perColumn));
  const i = j.map(() => random.index(rows));
  const v = j.map(() => random.normal());
  const shift = list(n, () => 0);
  v.forEach((value, k) => (shift[j[k]] += value * y[i[k]]));
  const beq = list(rows, () => 0);
  v.forEach((value, k) => (beq[i[k]] += value * (p[j[k]] + shift[j[k]])));

  const all = list(n, (k) => k);
  const distance = secondordercone(sparse(all, all, 1, n, n + 1), p, sparse(0, n, 1, 1, n + 1));
  expectOptimum(
    {
      f: list(n + 1, (k) => Number(k === n)),
      socConstraints: [distance, { A: sparse(all, all, 1, n, n + 1), gamma: -1e4 }],
      Aeq: sparse(i, j, v, rows, n + 1),
      beq,
    },
    Math.hypot(...shift),
  );
});

// With a last variable t for each group, the least t + c'x with ‖x‖ ≤ t and a'x = 1, for a unit a
// and a c across it, is √(1 − ‖c‖²).
test.each([
  { shape: 'one cone on 30,000 variables', sizes: [30_000] },
  { shape: 'hundreds of cones on 40 each', sizes: list(400, () => 40) },
  { shape: 'long cones among short ones', sizes: [20, 9000, 10, 10, 10, 10, 12_000, 14] },
])('$shape', ({ sizes }) => {
  const n = sizes.reduce((sum, size) => sum + size + 1, 0);
  const [f, rows, columns, values]: number[][] = [[], [], [], []];
  const socConstraints = sizes.map((size, group) => {
    const local = list(size, (k) => k);
    const own = local.map((k) => f.length + k);
    for (const k of local) {
      f.push((k % 2 ? 0.6 : -0.6) / Math.sqrt(size));
      rows.push(group);
      columns.push(own[k]);
      values.push(1 / Math.sqrt(size));
    }
    return { A: sparse(local, own, 1, size, n), d: sparse(0, f.push(1) - 1, 1, 1, n) };
  });
  const Aeq = sparse(rows, columns, values, sizes.length, n);
  expectOptimum({ f, socConstraints, Aeq, beq: sizes.map(() => 1) }, 0.8 * sizes.length);
});

// The rows' updates fall all over a dense block, so that threads cannot share them out.
test('scattered equations that agree leave only the residual of an empty row', () => {
  const [m, n, perRow] = [9000, 700, 12];
  const random = new Random(5);
  const truth = list(n, () => random.normal());
  const rows = list(m * perRow, (k) => Math.floor(k / perRow));
  const columns = rows.map(() => random.index(n));
  const values = rows.map(() => random.normal());
  const b = [...list(m, () => 0), 3];
  rows.forEach((i, k) => (b[i] += values[k] * truth[columns[k]]));
  const f = [...list(n, () => 0), 1];
  const A = sparse(rows, columns, values, m + 1, n + 1);
  expectOptimum({ f, socConstraints: [{ A, b, d: f }] }, 3);
});

// Newton's method alone only halves such an x in each step, and with Mehrotra's term leaves 3/8.
test('bounds that are active with no multiplier take few iterations', () => {
  const n = 200;
  const all = list(n, (k) => k);
  const nearest = list(n, (k) => (k % 3) - 1);
  const { x, output } = coneprog({
    H: sparse(all, all, 1, n, n),
    f: nearest.map((value) => -value),
    lb: list(n, () => 0),
    options: { Display: 'off' },
  });
  const clipped = nearest.map((value) => Math.max(value, 0));
  expectNear(Array.from(x ?? []), clipped, 1e-5, 'x');
  expect(output.iterations).toBeLessThanOrEqual(9);
});
