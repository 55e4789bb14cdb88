// The native side trusts nothing: a flat problem may come from elsewhere than the input checks.
import { expect, test } from 'vitest';
import { readStructure } from '#internal/input/problem';
import { addon } from '#internal/solve/addon';
import { solveInBackground } from '#internal/solve/background';
import { solveBlocking } from '#internal/solve/blocking';
import { SLOT } from '#internal/solve/result';
import { SolverHandle } from '#internal/solve/SolverHandle';
import { everyField, expectError } from './problems.js';

const { problem, options } = readStructure(everyField());
const { A, cones } = problem;

test.each<[string, object]>([
  ['a plain array', { f: [1, 2, 3] }],
  ['an array of another type', { A: { ...A, column: Float64Array.from(A.column) } }],
  ['a column out of range', { A: { ...A, column: A.column.map((j) => j + 2) } }],
  ['a negative column', { A: { ...A, column: A.column.map((j) => j - 1) } }],
  ['unsorted columns', { A: { ...A, column: A.column.toReversed() } }],
  ['no row starts', { A: { ...A, start: new Int32Array(0) } }],
  ['a row start past the end', { A: { ...A, start: Int32Array.of(0, 9, 4) } }],
  ['too few values', { A: { ...A, value: A.value.subarray(1) } }],
  ['a short right-hand side', { b: problem.b.subarray(1) }],
  ['short bounds', { lb: problem.lb.subarray(1) }],
  ['cone sizes that miss the rows', { cones: { ...cones, sizes: Int32Array.of(3, 3) } }],
  ['a negative cone size', { cones: { ...cones, sizes: Int32Array.of(6, -1) } }],
  ['NaN', { beq: Float64Array.of(NaN) }],
  ['an H of another size', { H: A }],
  ['a short start', { start: { x: problem.b, lambda: null } }],
])('refuses %s', async (_name, change) => {
  const task = { problem: { ...problem, ...change }, options };
  expectError(() => solveBlocking(task), 'INPUT', /./);
  await expect(solveInBackground(task)).rejects.toHaveProperty('code', 'ERR_CONEPROG_INPUT');

  // A solver checks only what has changed, but goes on refusing it, and recovers afterwards.
  const solver = new SolverHandle();
  for (let round = 0; round < 2; round++) {
    expect(solveBlocking({ problem, options }, solver).message).toBe('Optimal solution found.');
    expectError(() => solveBlocking(task, solver), 'INPUT', /./);
    expectError(() => solveBlocking(task, solver), 'INPUT', /./);
  }
});

test('refuses an option out of range', () => {
  const task = { problem, options: { ...options, MaxIterations: NaN } };
  expectError(() => solveBlocking(task), 'OPTION', 'MaxIterations');
});

test('both sides have the same table of result slots', () => {
  const names = [...addon().resultSlots, 'vectors'];
  expect(SLOT).toEqual(Object.fromEntries(names.map((name, slot) => [name, slot])));
});
