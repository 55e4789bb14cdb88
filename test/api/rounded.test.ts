// An H that was saved with six digits: it is solved, stated as a cone, and warned of.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { coneprog, coneprogAsync, readProblem, Solver, writeProblem } from 'coneprog';
import { Model, quadForm, sum } from 'coneprog/model';
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { faults } from '../properties/verdict.js';
import { diagonal, expectClose, QUIET } from './problems.js';

const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
const warnings = () =>
  warn.mock.calls.filter(
    ([, details]) => (details as { code: string }).code === 'CONEPROG_ROUNDED_H',
  ).length;
const folder = mkdtempSync(path.join(tmpdir(), 'coneprog-rounded-'));

beforeEach(() => {
  warn.mockClear();
});
afterAll(() => {
  warn.mockRestore();
  rmSync(folder, { recursive: true });
});

/** Its eigenvalues are 2 + `excess` along (1, −1), and −`excess` along (1, 1). */
const dented = (excess: number) => [
  [1, -1 - excess],
  [-1 - excess, 1],
];

/** On x + y = 2 the objective is (1 + excess / 2)(x − y)² / 2 − excess, which is least at (1, 1). */
const onLine = (excess: number) => ({
  H: dented(excess),
  f: [0, 0],
  Aeq: [1, 1],
  beq: 2,
  options: QUIET,
});

describe('the warning', () => {
  test.each([
    [0, 0],
    [0.9e-8, 0],
    [1.1e-8, 1],
    [0.9e-5, 1],
  ])(
    'an eigenvalue of −%d gives %i, and the objective of H as it was given',
    async (excess, count) => {
      const { x, fval } = coneprog(onLine(excess));
      expectClose(x, [1, 1]);
      expectClose([fval!], [-excess], 1e-9);
      expect(warnings()).toBe(count);
      const H = dented(excess).map((row) => row.map((value) => -value));
      expectClose((await coneprogAsync({ ...onLine(excess), H, sense: 'max' })).x, [1, 1]);
      expect(warnings()).toBe(2 * count);
    },
  );

  test('is not for the rounded variance of a constant', () => {
    expectClose(coneprog({ ...onLine(0), H: diagonal(1e6, -1e-10) }).x, [0, 2]);
    expect(warnings()).toBe(0);
  });

  test('comes once for each H of a Solver', async () => {
    const solver = new Solver(onLine(1e-6));
    const waiting = solver.solveAsync();
    solver.solve({ beq: 3 });
    await waiting;
    expect(warnings()).toBe(1);
    for (const H of [dented(2e-6), dented(0), dented(2e-6), dented(1e-6)]) solver.solve({ H });
    expect(warnings()).toBe(2);
    await solver.solveAsync({ H: dented(3e-6) });
    expect(warnings()).toBe(3);
  });
});

describe.each([12, 40])('the covariance of %i assets over 5 days', (n) => {
  const range = (length: number) => Array.from({ length }, (_, k) => k);
  const returns = range(n).map((i) => range(5).map((t) => 0.2 * Math.sin((i + 1) * (t + 1) ** 2)));
  const exact = returns.map((a) => returns.map((b) => a.reduce((sum, r, t) => sum + r * b[t], 0)));
  const H = exact.map((row) => row.map((value) => Number(value.toPrecision(6))));

  // The costs make the gradient zero on the first three assets, and positive on the others.
  const best = range(n).map((i) => [0.5, 0.3, 0.2][i] ?? 0);
  const f = exact.map(
    (row, i) => (i < 3 ? 0 : 0.01) - row.reduce((sum, h, j) => sum + h * best[j], 0),
  );
  const [lb, ub] = [0, 1].map((bound) => range(n).map(() => bound));

  test.each([
    ['a box', { lb, ub }],
    ['a budget', { lb, Aeq: [ub], beq: [1] }],
  ])('keeps the optimum of the exact one, with %s', (_name, constraints) => {
    const problem = { H, f, ...constraints, options: QUIET };
    const result = coneprog(problem);
    expect([result.exitflag, warnings(), faults(problem, result)]).toEqual([1, 1, []]);
    expectClose(result.x, best, 1e-4);
  });

  test.each([
    ['a box', { lb: ub.map((bound) => -bound), ub }],
    ['a wide box', { lb: ub.map((bound) => -10 * bound), ub: ub.map((bound) => 10 * bound) }],
    ['no bounds', {}],
  ])('can hedge a budget to no variance, with %s', (_name, bounds) => {
    const problem = { H, f: lb, Aeq: [ub], beq: [1], ...bounds, options: QUIET };
    const result = coneprog(problem);
    expect([result.exitflag, faults(problem, result)]).toEqual([1, []]);
    const terms = H.reduce((total, row, i) => total + row[i] * result.x![i] ** 2, 0);
    expect(Math.abs(result.fval!)).toBeLessThan(1e-5 * terms);
  });
});

test.each(['json', 'mat', 'mps', 'cbf'])('it is written to %s, and read back', async (format) => {
  const file = path.join(folder, `rounded.${format}`);
  await writeProblem(file, onLine(0.99e-5));
  const { x } = coneprog({ ...(await readProblem(file)), options: QUIET });
  expectClose((x as Float64Array).subarray(0, 2), [1, 1], 1e-4);
  expect(warnings()).toBe(1);
});

test('the triangles of a QMATRIX may differ in their sixth digit', async () => {
  const file = path.join(folder, 'triangles.mps');
  const terms = ' x x 2\n x y -1.00001\n y x -1\n y y 2';
  writeFileSync(file, `NAME\nROWS\n N c\nCOLUMNS\n x c -1\n y c -1\nQMATRIX\n${terms}\nENDATA\n`);
  expectClose(coneprog({ ...(await readProblem(file)), options: QUIET }).x as Float64Array, [1, 1]);
});

test('a quadratic constraint of an MPS file becomes a cone too', async () => {
  // With y fixed at 0, the constraint is x² ≤ 4.
  const file = path.join(folder, 'constraint.mps');
  const linear = 'ROWS\n N c\n L q\nCOLUMNS\n x c -1\n y c 1\nRHS\n r q 4\nBOUNDS\n FX b y 0';
  const terms = ' x x 1\n x y -1.000005\n y x -1.000005\n y y 1';
  writeFileSync(file, `NAME\n${linear}\nQCMATRIX q\n${terms}\nENDATA\n`);
  expectClose(coneprog({ ...(await readProblem(file)), options: QUIET }).x as Float64Array, [2, 0]);
  expect(warnings()).toBe(1);
});

describe('quadForm', () => {
  test('hands it to the solver as it is, in an objective', () => {
    const model = new Model();
    const x = model.variable('x', 2);
    model.constrain(sum(x).eq(2));
    model.minimize(quadForm(x, dented(5e-6)));
    expectClose([model.solve(QUIET).fval!], [-1e-5], 1e-9);
    expect(warnings()).toBe(1);
  });

  test.each([
    ['is off in its sixth digit', dented(5e-6), 1],
    [
      'has triangles that differ there',
      [
        [1, -1.00001],
        [-1, 1],
      ],
      1,
    ],
    ['has the rounded variance of a constant', diagonal(1, -1e-17), 0],
  ])('makes a cone of a Q that %s', (_name, Q, count) => {
    // With its second entry 0, the form is the square of the first.
    const model = new Model();
    const x = model.variable('x', 2);
    model.constrain(x.at(1).eq(0));
    model.constrain(quadForm(x, Q).le(4));
    model.maximize(x.at(0));
    expectClose([model.solve(QUIET).fval!], [2], 1e-4);
    expect(warnings()).toBe(count);
  });
});
