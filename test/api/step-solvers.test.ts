import { denoising } from '#models/index';
import { coneprog, sparse } from 'coneprog';
import type { Problem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { QUIET } from './problems.js';

/** Maximises Σ x with x ≥ 0 and each sum of `width` neighbours on a ring at most 1: n / width. */
function ring(n: number, width: number): Problem {
  const rows = Array.from({ length: n * width }, (_, k) => Math.floor(k / width));
  const columns = rows.map((row, k) => (row + (k % width)) % n);
  const ones = new Float64Array(n).fill(1);
  const Aineq = sparse(rows, columns, 1, n, n);
  return { f: ones.map(() => -1), Aineq, bineq: ones, lb: new Float64Array(n) };
}

describe('auto', () => {
  test.each([
    ['a small sparse problem', 60, 3, 'prodchol'],
    ['a dense problem', 20, 5, 'augmented'],
    ['a large sparse problem', 3000, 3, 'augmented'],
  ])('on %s', (_, n, width, expected) => {
    const { fval, output } = coneprog({ ...ring(n, width), options: QUIET });
    expect(output.linearsolver).toBe(expected);
    expect(fval).toBeCloseTo(-n / width, 2);
  });

  test('changes over from prodchol where that fails', () => {
    // A line through 20 timestamps, with errors of ±1 that no line reduces. Idle variables make it sparse.
    const n = 43;
    const padded = (...head: number[]) => Array.from({ length: n }, (_, j) => head[j] ?? 0);
    const A = Array.from({ length: 20 }, (_, k) => padded(1, 1e10 + k));
    const b = A.map((_, k) => 3 + 2 * k + (k % 4 === 0 || k % 4 === 3 ? 1 : -1));
    const problem: Problem = {
      f: Array.from({ length: n }, (_, j) => (j < 2 ? 0 : 1)),
      socConstraints: { A, b, d: padded(0, 0, 1), gamma: 0 },
      lb: padded(-Infinity, -Infinity, -Infinity),
    };
    const begun = coneprog({ ...problem, options: { ...QUIET, MaxIterations: 2 } });
    expect(begun.output.linearsolver).toBe('prodchol');
    const { exitflag, fval, output } = coneprog({ ...problem, options: QUIET });
    expect([exitflag, output.linearsolver]).toEqual([1, 'augmented']);
    expect(fval).toBeCloseTo(Math.sqrt(20), 4);
  });

  test('on a small sparse problem with H', () => {
    const diagonal = Array.from({ length: 60 }, (_, j) => j);
    const H = sparse(diagonal, diagonal, 1, 60, 60);
    const { fval, output } = coneprog({ ...ring(60, 3), H, options: QUIET });
    expect(output.linearsolver).toBe('augmented');
    expect(fval).toBeCloseTo(60 * (1 / 18 - 1 / 3), 4);
  });
});

test.each(['augmented', 'prodchol'] as const)(
  'the least MaxMemory that one thread allows also serves two (%s)',
  (LinearSolver) => {
    const { problem } = denoising(10, 3);
    const attempt = (MaxMemory: number, Threads: number) =>
      coneprog({
        ...problem,
        options: { ...QUIET, LinearSolver, MaxMemory, Threads, MaxIterations: 1 },
      });
    let [refused, allowed] = [1e4, 1e8];
    while (allowed > 1.001 * refused) {
      const middle = Math.round(Math.sqrt(refused * allowed));
      try {
        attempt(middle, 1);
        allowed = middle;
      } catch (error) {
        expect(error).toMatchObject({ code: 'ERR_CONEPROG_LIMIT' });
        refused = middle;
      }
    }
    expect(attempt(allowed, 2).x).toEqual(attempt(allowed, 1).x);
  },
);
