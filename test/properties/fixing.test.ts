// A Solver takes fixed variables out of a problem without a new analysis, as a search needs.
import { Solver, type Problem, type Result } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { countAnalyses } from '../api/analyses.js';
import { PLANTINGS, QUADRATIC_PLANTINGS, type DenseProblem } from './planting.js';
import { OBJECTIVE_ERROR, expectNear, solve } from './solving.js';
import { faults } from './verdict.js';

const options = { Display: 'off' } as const;

describe.each([
  ['no H', PLANTINGS['an optimum']],
  ['H', QUADRATIC_PLANTINGS['an optimum']],
])('with %s', (_, plant) => {
  test.each([false, true])('any variables may be fixed and freed (warm: %s)', (isWarm) => {
    const flags = new Set<number>();
    for (let seed = 1; seed <= 40; seed++) {
      const random = new Random(-seed);
      const { problem: planted } = plant(seed);
      const x = Array.from(solve(planted).x ?? []);
      const lb = x.map((value, j) => Math.max(planted.lb[j], value - 3));
      const ub = x.map((value, j) => Math.min(planted.ub[j], value + 3));
      const solver = new Solver({ ...planted, lb, ub, options } as Problem);
      let start: Result | undefined;
      for (let step = 0; step < 8; step++) {
        const values = x.map((_, j) => (random.index(4) ? null : random.uniform(lb[j], ub[j])));
        const bounds = {
          lb: lb.map((bound, j) => values[j] ?? bound),
          ub: ub.map((bound, j) => values[j] ?? bound),
        };
        const problem = { ...planted, ...bounds };
        const [result, fresh] = [solver.solve({ ...bounds, start }), solve(problem)];
        expect(result.exitflag, `seed ${seed}, step ${step}`).toBe(fresh.exitflag);
        expect(faults(problem, result)).toEqual([]);
        flags.add(result.exitflag);
        if (result.exitflag !== 1) continue;
        expectNear([result.fval], [fresh.fval ?? NaN], OBJECTIVE_ERROR);
        if (isWarm) start = result;
      }
    }
    expect([...flags].sort()).toEqual([-2, 1]);
  });
});

// With y whole, this opens sites that each serve at most y of the demand, at a cost of x² / y.
test('every choice of open sites takes the one analysis', () => {
  const sites = 4;
  const unit = (k: number, value = 1) => tabulate(3 * sites, (j) => (j === k ? value : 0));
  const sum = (a: number[], b: number[]) => a.map((value, j) => value + b[j]);
  const problem: DenseProblem = {
    f: tabulate(3 * sites, (j) => [0, 1 + j, 1][j % 3]),
    socConstraints: tabulate(sites, (k) => ({
      A: [unit(3 * k, 2), sum(unit(3 * k + 2), unit(3 * k + 1, -1))],
      b: [0, 0],
      d: sum(unit(3 * k + 2), unit(3 * k + 1)),
      gamma: 0,
    })),
    Aineq: tabulate(sites, (k) => sum(unit(3 * k), unit(3 * k + 1, -1))),
    bineq: tabulate(sites, () => 0),
    Aeq: [tabulate(3 * sites, (j) => Number(j % 3 === 0))],
    beq: [1.5],
    lb: tabulate(3 * sites, () => 0),
    ub: tabulate(3 * sites, (j) => (j % 3 === 1 ? 1 : Infinity)),
  };
  const analyses = countAnalyses();
  const solver = new Solver({ ...problem, options } as Problem);
  expect(solver.solve().exitflag).toBe(1);
  for (let choice = 0; choice < 2 ** sites; choice++) {
    const open = tabulate(sites, (k) => (choice >> k) & 1);
    const fix = (bounds: number[]) => bounds.map((b, j) => (j % 3 === 1 ? open[(j - 1) / 3] : b));
    const changed = { ...problem, lb: fix(problem.lb), ub: fix(problem.ub) };
    const result = solver.solve({ lb: changed.lb, ub: changed.ub });
    const count = open.reduce((a, b) => a + b);
    expect(result.exitflag).toBe(count < 2 ? -2 : 1);
    expect(faults(changed, result)).toEqual([]);
    const cost = open.reduce((total, y, k) => total + y * (2 + 3 * k), 1.5 ** 2 / count);
    if (result.exitflag === 1) expectNear([result.fval], [cost], OBJECTIVE_ERROR);
  }
  expect(analyses()).toBe(1);
});

test('a variable that is a whole row of a cone may be fixed', () => {
  const cone = {
    A: [
      [1, 0, 0],
      [0, 1, 0],
    ],
    d: [0, 0, 1],
  };
  const bounds = { lb: [-9, -9, 0], ub: [9, 9, 9] };
  const analyses = countAnalyses();
  const solver = new Solver({ f: [-1, -1, 2], socConstraints: cone, ...bounds, options });
  expectNear([solver.solve().fval ?? NaN], [0], OBJECTIVE_ERROR);
  const { x, lambda } = solver.solve({ lb: [3, -9, 5], ub: [3, 9, 5] });
  expectNear(x ?? [], [3, 4, 5], 1e-5);
  expectNear(lambda?.upper ?? [], [0.25, 0, 0], 1e-4);
  expectNear(lambda?.lower ?? [], [0, 0, 0.75], 1e-4);
  expect(analyses()).toBe(1);
});

test('many variables that are fixed at first go, until one is freed', () => {
  const n = 60;
  const limits = (free: number) => tabulate(n, (j) => (j < free ? 1 : 0));
  const problem = { f: tabulate(n, (j) => -1 - j), Aineq: [limits(n)], bineq: [2] };
  const analyses = countAnalyses();
  const solver = new Solver({ ...problem, lb: limits(0), ub: limits(5), options });
  const counts = [5, 4, 5, 6, 30, 3, n].map((free) => {
    expectNear([solver.solve({ ub: limits(free) }).fval ?? NaN], [1 - 2 * free], OBJECTIVE_ERROR);
    return analyses();
  });
  expect(counts).toEqual([1, 1, 1, 2, 2, 2, 2]);
});

test('one that is freed as a matrix changes redoes the analysis only that once', () => {
  const n = 60;
  const limits = (free: number) => tabulate(n, (j) => (j < free ? 1 : 0));
  const problem = { f: tabulate(n, (j) => -1 - j), Aineq: [limits(n)], bineq: [2] };
  const analyses = countAnalyses();
  const solver = new Solver({ ...problem, lb: limits(0), ub: limits(5), options });
  solver.solve();
  const doubled = { Aineq: [tabulate(n, () => 2)], bineq: [4] };
  const counts = [6, 7, 30].map((free) => {
    const { fval } = solver.solve({ ...doubled, ub: limits(free) });
    expectNear([fval ?? NaN], [1 - 2 * free], OBJECTIVE_ERROR);
    return analyses();
  });
  expect(counts).toEqual([2, 2, 2]);
});
