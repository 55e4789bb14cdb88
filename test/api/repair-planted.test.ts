import { repair } from 'coneprog';
import { expect, test } from 'vitest';
import { dot, faults } from '../properties/verdict.js';
import {
  type ByKind,
  KINDS,
  loosened,
  type PlantedRepair,
  plantRepair,
  type Recipe,
} from './plantedRepairs.js';
import { expectClose, QUIET } from './problems.js';

const SEEDS = 25;
/** Along a cone's rim, x is fixed only to the square root of the sum's error. This is for the worst seed. */
const RIM_TOLERANCE = 3e-4;

async function expectPlanted(
  { problem, weights, violations, units, x }: PlantedRepair,
  tolerance: number,
) {
  const found = await repair({ ...problem, options: QUIET }, weights);
  expect(found.result.exitflag).toBe(1);
  const priced = (kind: keyof ByKind) =>
    dot(
      weights[kind].map((weight) => (weight < Infinity ? weight : 0)),
      violations[kind],
    );
  const total = KINDS.reduce((sum, kind) => sum + priced(kind), 0);
  expect(Math.abs(found.total! / total - 1)).toBeLessThan(1e-6);
  expectClose(found.result.x, x, tolerance);
  for (const kind of KINDS) {
    const unscaled = (amounts: ArrayLike<number>) =>
      Array.from(amounts, (amount, i) => amount / units[kind][i]);
    expectClose(unscaled(found.violations![kind]), unscaled(violations[kind]), tolerance);
    expect(Array.from(found.violations![kind], Math.sign)).toEqual(violations[kind].map(Math.sign));
  }
  return found;
}

const withRecipes = (base: Recipe, ...extras: Recipe[]) =>
  extras.flatMap((extra) => [false, true].map((quadratic) => ({ ...base, ...extra, quadratic })));

test.each(
  withRecipes({}, {}, { units: true }, { priorities: true }, { units: true, priorities: true }),
)('linear rows: %j', async (recipe) => {
  for (let seed = 0; seed < SEEDS; seed++) await expectPlanted(plantRepair(seed, recipe), 1e-6);
});

test.each(withRecipes({ cones: true }, {}, { units: true }))('cones: %j', async (recipe) => {
  for (let seed = 0; seed < SEEDS; seed++)
    await expectPlanted(plantRepair(seed, recipe), RIM_TOLERANCE);
});

test.each(withRecipes({}, {}, { cones: true }))(
  'the multipliers prove the loosened problem: %j',
  async (recipe) => {
    for (let seed = 0; seed < SEEDS; seed++) {
      const { problem, weights } = plantRepair(seed, recipe);
      const { violations, result } = await repair({ ...problem, options: QUIET }, weights);
      expect(faults(loosened(problem, violations!, result.x!), result)).toEqual([]);
    }
  },
);

test('the order of rows and variables does not matter', async () => {
  const flip = <Entry>(list: Entry[]) => [...list].reverse();
  const turn = (matrix: number[][]) => flip(matrix.map(flip));
  const flipAll = (parts: ByKind) =>
    Object.fromEntries(KINDS.map((kind) => [kind, flip(parts[kind])])) as ByKind;
  for (let seed = 0; seed < SEEDS; seed++) {
    const { problem, weights, violations, units, x } = plantRepair(seed, { cones: true });
    const { f, socConstraints, Aineq, bineq, Aeq, beq, lb, ub } = problem;
    const cones = socConstraints.map(({ A, b, d, gamma }) => ({
      A: turn(A),
      b: flip(b),
      d: flip(d),
      gamma,
    }));
    const flipped = {
      f: flip(f),
      socConstraints: flip(cones),
      Aineq: turn(Aineq),
      bineq: flip(bineq),
      Aeq: turn(Aeq),
      beq: flip(beq),
      lb: flip(lb),
      ub: flip(ub),
    };
    await expectPlanted(
      {
        problem: flipped,
        weights: flipAll(weights),
        violations: flipAll(violations),
        units: flipAll(units),
        x: flip(x),
      },
      RIM_TOLERANCE,
    );
  }
});
