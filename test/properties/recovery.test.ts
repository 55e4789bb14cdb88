// Models on which the first try fails. A named step solver rules out extended precision, which would
// otherwise hide whether the lesser remedies work.
import { sparse } from 'coneprog';
import { expect, test } from 'vitest';
import { tabulate, total } from '#models/arrays';
import { Random } from '#models/random';
import { relaxedAssignment } from './assignment.js';
import { limitAnalysis } from './limitAnalysis.js';
import { solve } from './solving.js';
import { dot, faults } from './verdict.js';

const SEEDS = [1, 2, 3, 4];

// Each level is half the last, and at most 1 above its own far origin, so their sum is at most 2.
test.each(SEEDS)(
  'a chain that presolve loses to rounding is solved without it (seed %i)',
  (seed) => {
    const random = new Random(seed);
    const origins = tabulate(80, () => Math.round(random.uniform(-1e6, 1e6)));
    const links = tabulate(origins.length - 1, (k) => k);
    const problem = {
      f: origins.map(() => -1),
      Aeq: sparse(
        links.flatMap((k) => [k, k]),
        links.flatMap((k) => [k, k + 1]),
        links.flatMap(() => [-0.5, 1]),
        links.length,
        origins.length,
      ),
      beq: links.map((k) => origins[k + 1] - origins[k] / 2),
      lb: origins,
      ub: origins.map((origin) => origin + 1),
    };
    const { exitflag, fval } = solve(problem, { LinearSolver: 'prodchol' });
    expect(exitflag).toBe(1);
    expect(Number(fval) + total(origins)).toBeCloseTo(-2, 4);
  },
);

test('walls at 1e-10, whose last factors mislead an unrefined predictor, take few iterations', () => {
  const iterations = SEEDS.map((seed) => {
    const random = new Random(seed);
    const units = tabulate(1009, () => random.logUniform(1e-3, 1e3));
    const problem = limitAnalysis({
      ...{ tension: 0, compression: 30, bars: 1, friction: 0 },
      cells: [4, 8],
      load: 'shear',
      unit: (index) => units[index % units.length],
    });
    const result = solve(problem, { ConstraintTolerance: 1e-10, OptimalityTolerance: 1e-10 });
    expect(result.exitflag).toBe(1);
    expect(faults(problem, result, 1e-10)).toEqual([]);
    return result.output.iterations;
  });
  expect(total(iterations)).toBeLessThan(35 * SEEDS.length);
});

// A direction from a factor that blew up is found again with other shifts. One that its second-order
// term misled is found again with less of that. Taking either as it is wastes the run.
test.each(tabulate(10, (k) => k + 1))('a bad direction costs no second run (seed %i)', (seed) => {
  const problem = relaxedAssignment(7, seed);
  const result = solve(problem, { ConstraintTolerance: 1e-9, OptimalityTolerance: 1e-9 });
  expect(result.exitflag).toBe(1);
  expect(faults(problem, result, 1e-9)).toEqual([]);
  expect(result.output.iterations).toBeLessThan(12);
});

test('a row that is redundant to eight digits is dropped when nothing else helps', () => {
  const rounded = (value: number) => Number(value.toPrecision(8));
  for (let seed = 1; seed <= 40; seed++) {
    const random = new Random(seed);
    const x = tabulate(6, () => random.uniform(0, 0.2));
    const [a, b] = tabulate(2, () => x.map(() => random.normal()));
    const rows = [a, b, a.map((value, j) => 0.3 * value - 0.7 * b[j])];
    const problem = {
      f: x.map(() => 1),
      Aeq: rows.map((row) => row.map(rounded)),
      beq: rows.map((row) => rounded(dot(row, x))),
      lb: x.map(() => 0),
    };
    const result = solve(problem, { LinearSolver: 'prodchol' });
    expect(result.exitflag, `seed ${seed}`).toBe(1);
    expect(faults(problem, result)).toEqual([]);
  }
});
