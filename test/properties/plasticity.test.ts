// Limit analysis is degenerate on both sides: most stresses are not unique, and many multipliers
// must be exactly zero. So its last factors are poor, and it tests the shifts and the finish.
import { expect, test } from 'vitest';
import { tabulate, total } from '#models/arrays';
import { Random } from '#models/random';
import { limitAnalysis, type Wall } from './limitAnalysis.js';
import { solve } from './solving.js';
import { faults } from './verdict.js';

const CONCRETE = { tension: 0, compression: 30, bars: 1, friction: 0 };
const ROCK = { tension: 1, compression: 30, bars: 0, friction: 4 };
const MOST_ITERATIONS = 35;

function otherUnits(seed: number) {
  const random = new Random(seed);
  const units = tabulate(1009, () => random.logUniform(1e-3, 1e3));
  return (index: number) => units[index % units.length];
}

function collapseLoad(wall: Wall, tolerance = 1e-6, mostIterations = MOST_ITERATIONS) {
  const problem = limitAnalysis(wall);
  const result = solve(problem, { ConstraintTolerance: tolerance, OptimalityTolerance: tolerance });
  expect(result.exitflag).toBe(1);
  expect(faults(problem, result, tolerance)).toEqual([]);
  expect(result.output.iterations).toBeLessThanOrEqual(mostIterations);
  return -Number(result.fval);
}

test('a wall that is pressed evenly carries its strength', () => {
  expect(collapseLoad({ ...CONCRETE, cells: [4, 8], load: 'press' })).toBeCloseTo(30, 4);
});

test.each<[string, Wall]>([
  ['a shear wall', { ...CONCRETE, cells: [12, 24], load: 'shear', hasWindows: true }],
  [
    'a wall in kilopascals',
    { ...CONCRETE, compression: 3e4, bars: 1500, cells: [8, 16], load: 'shear' },
  ],
  ['a punch on rock', { ...ROCK, cells: [16, 16], load: 'punch' }],
])('%s takes few iterations, in any units and at 1e-8', (_, wall) => {
  const load = collapseLoad(wall, 1e-8);
  expect(collapseLoad(wall) / load).toBeCloseTo(1, 5);
  expect(collapseLoad({ ...wall, unit: otherUnits(5) }) / load).toBeCloseTo(1, 5);
});

// No projection with the last factor meets the tolerances here. The first needs the search for
// multipliers to tilt its shifts, the second needs it to set out from an early iterate, and the
// third is answered by the iterate itself. Their iterations vary with rounding, from 20 to 70.
test.each<[string, Omit<Wall, 'cells' | 'load'>, number]>([
  ['concrete without bars', { ...CONCRETE, bars: 0 }, 2],
  ['concrete in plane strain', { ...CONCRETE, friction: 4, hasWindows: true }, 1],
  ['rock', ROCK, 2],
])('a punch on %s, in other units, is finished despite its factors', (_, material, seed) => {
  const wall: Wall = { ...material, cells: [10, 16], load: 'punch' };
  const load = collapseLoad({ ...wall, unit: otherUnits(seed) }, 1e-8, 100);
  expect(load).toBeCloseTo(collapseLoad(wall), 3);
});

// Many of its centrality correctors overshoot, and help only at a lighter weight.
test('a shear wall takes at most 23 iterations on average at 1e-9', () => {
  const iterations = tabulate(8, (seed) => {
    const wall: Wall = { ...CONCRETE, cells: [8, 6], load: 'shear', unit: otherUnits(seed + 1) };
    const result = solve(limitAnalysis(wall), {
      ConstraintTolerance: 1e-9,
      OptimalityTolerance: 1e-9,
    });
    expect(result.exitflag).toBe(1);
    return result.output.iterations;
  });
  expect(total(iterations) / iterations.length).toBeLessThanOrEqual(23);
});
