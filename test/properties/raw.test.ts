// A planted answer, restated exactly in the ways that raw data arrives. The truth comes from the
// planting alone. Where doubles cannot tell, -7 is allowed, but no other change of verdict is.
import { Solver, type Problem } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { PLANTINGS, QUADRATIC_PLANTINGS, type DenseProblem, type Planted } from './planting.js';
import { RAW_RESTATEMENTS, addIdleLimits, type Restate } from './restating.js';
import { OBJECTIVE_ERROR, solve } from './solving.js';
import { objectiveAt } from './verdict.js';

const SEEDS = tabulate(12, (i) => i + 1);

const WAYS = {
  coneprog: (problem: DenseProblem) => solve(problem),
  'a Solver': (problem: DenseProblem) =>
    new Solver({ ...problem, options: { Display: 'off' } } as Problem).solve(),
};

/** Checks every verdict, and returns how many of the seeds got none. */
function countUndecided(
  plant: (seed: number, exact: boolean) => Planted,
  restate: Restate,
  way: (typeof WAYS)['coneprog'],
) {
  return SEEDS.filter((seed) => {
    const { problem: original, exitflag, optimum = NaN } = plant(seed, true);
    const { problem, restore } = restate(original, new Random(-seed));
    const result = way(problem);
    if (result.exitflag === -7) {
      expect(result.output.message).toMatch(/centre|rescale/);
      return true;
    }
    expect(result.exitflag, `seed ${seed}`).toBe(exitflag);
    if (result.exitflag !== 1) return false;
    const error = Math.abs(objectiveAt(original, restore(result.x)) - optimum);
    // Doubles hold x itself only to 1e-16 of its size.
    const rounding =
      1e-13 * Math.max(...result.x.map((value, j) => Math.abs(value * problem.f[j])));
    expect(error, `seed ${seed}`).toBeLessThan(
      OBJECTIVE_ERROR * Math.max(1, Math.abs(optimum)) + rounding,
    );
    return false;
  }).length;
}

describe.each(Object.entries(WAYS))('through %s', (_, way) => {
  describe.each(Object.entries(PLANTINGS))('%s', (planting, plant) => {
    test.each(Object.entries(RAW_RESTATEMENTS))('keeps its verdict %s', (name, restate) => {
      const mostUndecided = /1e10|1e8/.test(name) ? SEEDS.length / 2 : 0;
      expect(countUndecided(plant, restate, way)).toBeLessThanOrEqual(mostUndecided);
    });

    // A limit that stops a ray is not idle.
    test.skipIf(planting === 'a ray').each([1e12, 1e30, Number.MAX_VALUE])(
      'keeps its verdict within limits of %d',
      (limit) => {
        expect(countUndecided(plant, addIdleLimits(limit), way)).toBe(0);
      },
    );
  });

  // Adding a large multiple of a column would round H, which holds its square.
  const restatements = Object.entries(RAW_RESTATEMENTS).filter(
    ([name]) => !/column|1e8/.test(name),
  );
  describe.each(Object.entries(QUADRATIC_PLANTINGS))('%s with H', (_, plant) => {
    test.each(restatements)('keeps its verdict %s', (_, restate) => {
      expect(countUndecided(plant, restate, way)).toBe(0);
    });
  });
});

// About one first run in fifty loses its way, and only a later one shows that τ vanishes.
test('a ray with H and a far origin is found whichever run diverges', () => {
  const restate = RAW_RESTATEMENTS['with its origin 1e4 away'];
  for (let seed = 1; seed <= 300; seed++) {
    const { problem } = QUADRATIC_PLANTINGS['a ray'](seed, true);
    expect(solve(restate(problem, new Random(-seed)).problem).exitflag, `seed ${seed}`).toBe(-3);
  }
});
