import { coneprog, Solver, sparse } from 'coneprog';
import type { Problem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { denoising } from '#models/index';
import { DISC, expectError, QUIET, runScript } from './problems.js';

const LARGEST = 2 ** 31 - 1;
const empty = (rows: number, cols: number) => sparse([], [], [], rows, cols);

test('a size that the solver cannot index is refused', () => {
  expectError(() => empty(2 ** 31, 1), 'LIMIT', '2147483648 rows, but at most 2147483647');
  const Aeq = { rows: 1, cols: 2 ** 40, i: [], j: [], v: [] };
  expectError(() => coneprog({ ...DISC, Aeq, beq: 0 }), 'LIMIT', 'Aeq has 1099511627776 cols');
  expectError(() => coneprog(empty(LARGEST, LARGEST)), 'LIMIT', /^f has .* but at most/);
  const tall = { A: empty(LARGEST, 2) };
  expectError(() => coneprog(DISC.f, [tall, tall]), 'LIMIT', 'socConstraints has 4294967296 rows');
});

test.each([
  ['f', { f: empty(1e8, 1) }],
  ['Aineq', { Aineq: empty(1e8, 2), bineq: empty(1e8, 1) }],
  ['socConstraints', { socConstraints: { A: empty(1e8, 2) } }],
  ['socConstraints.b', { socConstraints: { b: empty(1e8, 1) } }],
])('a sparse %s that claims more than MaxMemory is refused', (name, change) => {
  const problem: Problem = { ...DISC, ...change, options: { MaxMemory: 2e9 } };
  expectError(() => coneprog(problem), 'LIMIT', `${name} has 1000000`);
  expectError(
    () => coneprog(problem),
    'LIMIT',
    'need at least 6.4 GB, but MaxMemory allows 2.0 GB',
  );
});

test('a solve predicted to need more than MaxMemory is refused, and says what it needs', () => {
  const solver = new Solver({ ...denoising(60).problem, options: QUIET });
  const starved = { options: { MaxMemory: 1e6 } };
  expectError(() => solver.solve(starved), 'LIMIT', /\d.*MaxMemory|MaxMemory.*\d/);
  expect(solver.solve({ options: { MaxMemory: 1e9 } }).exitflag).toBe(1);
  expectError(() => solver.solve(starved), 'LIMIT', 'MaxMemory');
});

test.each(['auto', 'prodchol'] as const)(
  'a Solver needs as much of MaxMemory on each solve as on its first (%s)',
  (LinearSolver) => {
    const problem = { ...denoising(40).problem, options: { ...QUIET, LinearSolver } };
    const fits = (solver: Solver<typeof problem.f>, MaxMemory: number) => {
      try {
        return solver.solve({ options: { MaxMemory, MaxIterations: 0 } }).exitflag === 0;
      } catch (error) {
        expect(error).toHaveProperty('code', 'ERR_CONEPROG_LIMIT');
        return false;
      }
    };
    const limits = Array.from({ length: 30 }, (_, k) => 5e5 * 1.15 ** k);
    const fresh = limits.map((limit) => fits(new Solver(problem), limit));
    expect(new Set(fresh).size).toBe(2);

    const used = new Solver(problem);
    used.solve();
    expect(limits.map((limit) => fits(used, limit))).toEqual(fresh);
    const refused = new Solver(problem);
    expect(limits.map((limit) => fits(refused, limit) || fits(refused, limit))).toEqual(fresh);
  },
);

// Only Linux counts mapped memory toward `ulimit -d`.
const canCap = process.platform === 'linux';

describe.runIf(canCap)('under a 2 GB cap, the process refuses and solves on', () => {
  test.each([
    ['a sparse matrix of 2³¹ rows and columns', 'sparse([0], [0], 1, 2 ** 31, 2 ** 31)'],
    [
      'the largest sparse matrix',
      `const n = 2 ** 31 - 1, column = sparse([0], [0], 1, n, 1);
       coneprog(column, [], sparse([0], [0], 1, n, n), column);`,
    ],
    [
      'normal-dense on a million rows by a million variables',
      `const n = 1e6, i = Int32Array.from({ length: 2 * n }, (_, k) => k >> 1);
       const A = sparse(i, i.map((row, k) => (row + (k & 1)) % n), i.map((_, k) => 1 + (k & 1)), n, n);
       const ones = new Float64Array(n).fill(1);
       coneprog({ f: ones.map(() => -1), Aineq: A, bineq: ones, lb: new Float64Array(n),
         options: { LinearSolver: 'normal-dense' } });`,
    ],
    [
      'an allocation that fails in JavaScript',
      'coneprog({ f: sparse([0], [0], 1, 1e9, 1), options: { MaxMemory: Infinity } })',
    ],
    [
      'an allocation that fails in the solver',
      'await coneprogAsync({ f: sparse([0], [0], 1, 2e8, 1), options: { MaxMemory: Infinity } })',
    ],
  ])('%s', async (_name, attempt) => {
    const script = `
      const { coneprog, coneprogAsync, sparse } = require('coneprog');
      (async () => { ${attempt} })().catch((error) => {
        gc();
        const { fval } = coneprog({ f: [1], lb: [3], options: { Display: 'off' } });
        console.log(error.code, fval.toFixed(3));
      });`;
    const capped = ['/bin/sh', '-c', 'ulimit -d 2000000 && exec "$@"', 'sh'];
    expect(await runScript(script, capped)).toBe('ERR_CONEPROG_LIMIT 3.000');
  });
});
