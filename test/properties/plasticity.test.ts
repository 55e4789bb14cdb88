// Limit analysis is degenerate on both sides: most stresses are not unique, and many multipliers
// must be exactly zero. So its last factors are poor, and it tests the shifts and the finish.
import { expect, test } from 'vitest';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { limitAnalysis, type Wall } from './limitAnalysis.js';
import { solve } from './solving.js';
import { faults } from './verdict.js';

const CONCRETE = { tension: 0, compression: 30, bars: 1, friction: 0 };
const ROCK = { tension: 1, compression: 30, bars: 0, friction: 4 };
const MOST_ITERATIONS = 35;

const random = new Random(5);
const UNITS = tabulate(1009, () => random.logUniform(1e-3, 1e3));
const inOtherUnits = (index: number) => UNITS[index % UNITS.length];

function collapseLoad(wall: Wall, tolerance = 1e-6) {
  const problem = limitAnalysis(wall);
  const result = solve(problem, { ConstraintTolerance: tolerance, OptimalityTolerance: tolerance });
  expect(result.exitflag).toBe(1);
  expect(faults(problem, result, tolerance)).toEqual([]);
  expect(result.output.iterations).toBeLessThanOrEqual(MOST_ITERATIONS);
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
  expect(collapseLoad({ ...wall, unit: inOtherUnits }) / load).toBeCloseTo(1, 5);
});
