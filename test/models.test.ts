// Each shared model's answer, checked by the physics or the mathematics that it stands for.
import { tabulate, total } from '#models/arrays';
import { denoising } from '#models/denoising';
import { landing, marsDescent } from '#models/landing';
import type { ModelProblem } from 'coneprog/model';
import { portfolio } from '#models/portfolio';
import {
  IMPORT_PRICE,
  REACTANCE_RATIO,
  REACTIVE_SHARE,
  VOLTAGE,
  powerGrid,
} from '#models/powerGrid';
import type { Bus } from '#models/powerGrid';
import { FIVE_MASSES, GRAVITY, randomChain, springs } from '#models/springs';
import { robustPlan } from '../examples/models/robustPlan.js';
import { Solver, coneprog } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { dot, faults, largest, norm } from './properties/verdict.js';

const TOLERANCE = 1e-8;
const options = {
  Display: 'off',
  ConstraintTolerance: TOLERANCE,
  OptimalityTolerance: TOLERANCE,
} as const;

function optimum(problem: ModelProblem) {
  const result = coneprog({ ...problem, options });
  if (result.exitflag !== 1) throw new Error(result.output.message);
  expect(faults(problem, result, TOLERANCE)).toEqual([]);
  return result;
}

describe('springs', () => {
  test('five masses have the known least energy', () => {
    expect(optimum(springs().problem).fval).toBeCloseTo(246.490107, 4);
  });

  test.each([FIVE_MASSES, randomChain(40, 1)])('the forces on every mass cancel (%#)', (chain) => {
    const model = springs(chain);
    const joints = model.joints(optimum(model.problem).x);
    const pulls = chain.springs.map(({ stiffness, restLength }, i) => {
      const span = [0, 1].map((axis) => joints[i + 1][axis] - joints[i][axis]);
      const tension = stiffness * Math.max(0, norm(span) - restLength);
      return span.map((part) => (tension * part) / norm(span));
    });
    const unbalanced = chain.masses.flatMap((mass, i) => [
      pulls[i + 1][0] - pulls[i][0],
      pulls[i + 1][1] - pulls[i][1] - mass * GRAVITY,
    ]);
    expect(largest(unbalanced)).toBeLessThan(1e-3 * GRAVITY * total(chain.masses));
  });
});

test('on the frontier, no shift of weight to another asset pays', () => {
  const factors = 10;
  const market = portfolio(200, factors);
  const returns = market.assets.map(({ expectedReturn }) => expectedReturn);
  const loadings = market.assets.map((asset) =>
    tabulate(factors, (k) =>
      total(asset.loadings.map(({ factor, size }) => (factor === k ? size : 0))),
    ),
  );
  const covariance = market.assets.map(({ ownRisk }, i) =>
    loadings.map((other, j) => dot(loadings[i], other) + (i === j ? ownRisk ** 2 : 0)),
  );
  expect(market.riskAlone(market.assets[7])).toBeCloseTo(Math.sqrt(covariance[7][7]), 12);

  const solver = new Solver({ ...market.problem, options });
  for (const aversion of [0.03, 0.3, 1, 10]) {
    const result = solver.solve(market.withAversion(aversion));
    if (result.exitflag !== 1) throw new Error(result.output.message);
    const { weights, risk, expectedReturn } = market.holdings(result.x);
    const spread = covariance.map((row) => dot(row, weights));
    expect(total(weights)).toBeCloseTo(1, 7);
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expect(risk).toBeCloseTo(Math.sqrt(dot(weights, spread)), 5);
    expect(result.fval).toBeCloseTo(aversion * risk - expectedReturn, 9);

    // The objective is concave, so its tangent plane bounds what any other portfolio could gain.
    const gradient = returns.map((mean, i) => mean - (aversion * spread[i]) / risk);
    expect(Math.max(...gradient) - dot(gradient, weights)).toBeLessThan(1e-4);
  }
  solver.dispose();
});

describe('landing', () => {
  test.each([0, 1, 2])(
    'flying the thrusts ends at rest on the pad, within every limit (seed %i)',
    (seed) => {
      const steps = 130;
      const descent = marsDescent(seed);
      const model = landing(steps, descent);
      const { x, fval } = optimum(model.problem);
      const dt = descent.duration / steps;
      const [position, velocity] = [[...descent.position], [...descent.velocity]];
      const { thrusts } = model.flight(x);

      for (const thrust of thrusts) {
        expect(norm(thrust)).toBeLessThan(descent.mostThrust + 1e-5);
        expect(norm(thrust)).toBeGreaterThan(descent.leastThrust - 1e-3);
        expect(Math.acos(thrust[2] / norm(thrust))).toBeLessThan(descent.mostTilt + 1e-5);
        const floor = Math.hypot(position[0], position[1]) * Math.tan(descent.glideSlope);
        expect(position[2]).toBeGreaterThan(floor - 1e-3);
        [thrust[0], thrust[1], thrust[2] - descent.gravity].forEach((acceleration, axis) => {
          position[axis] += velocity[axis] * dt + (acceleration * dt ** 2) / 2;
          velocity[axis] += acceleration * dt;
        });
      }
      expect(norm(position)).toBeLessThan(1e-2);
      expect(norm(velocity)).toBeLessThan(1e-3);
      expect(dt * total(thrusts.map(norm))).toBeCloseTo(fval, 3);
    },
  );

  test('straight down, the fuel is the speed to lose plus gravity times the duration', () => {
    const descent = { ...marsDescent(), position: [0, 0, 1500], velocity: [0, 0, -55] } as const;
    expect(optimum(landing(50, descent).problem).fval).toBeCloseTo(55 + 3.71 * 65, 4);
  });
});

test.each([
  [64, 2],
  [8, 3],
] as const)('denoising (side %i, %i axes) meets a lower bound on the variation', (side, axes) => {
  const { problem, clean, noisy, radius, restored } = denoising(side, axes);
  const { x, fval, lambda } = optimum(problem);
  const u = restored(x);
  const distanceTo = (picture: number[]) => norm(u.map((value, i) => value - picture[i]));

  // For any field p with ‖p‖ ≤ 1 in each cell, variation ≥ ⟨∇'p, noisy⟩ − radius · ‖∇'p‖.
  const adjoint = noisy.map(() => 0);
  let variation = 0;
  let used = 0;
  noisy.forEach((_, cell) => {
    const ahead = tabulate(axes, (axis) => side ** axis)
      .filter((stride) => Math.floor(cell / stride) % side !== side - 1)
      .map((stride) => cell + stride);
    variation += norm(ahead.map((next) => u[next] - u[cell]));
    const p = lambda.socvec.subarray(used, (used += ahead.length));
    ahead.forEach((next, k) => {
      adjoint[next] += p[k] / Math.max(1, norm(p));
      adjoint[cell] -= p[k] / Math.max(1, norm(p));
    });
  });

  expect(distanceTo(noisy)).toBeLessThan(radius + 1e-6);
  expect(variation).toBeCloseTo(fval, 3);
  expect(dot(adjoint, noisy) - radius * norm(adjoint)).toBeCloseTo(fval, 3);
  expect(distanceTo(clean)).toBeLessThan(radius);
});

describe('the power grid', () => {
  /** The exact AC state for given generation, from complex voltages and currents, by sweeps. */
  function loadFlow(buses: Bus[], generation: Float64Array) {
    const source = { re: Number(VOLTAGE.source), im: 0 };
    const voltages = buses.map(() => source);
    let imported = NaN;
    for (let sweep = 0; sweep < 30; sweep++) {
      const currents = buses.map(({ load }, i) => {
        const [p, q, { re, im }] = [load - generation[i], REACTIVE_SHARE * load, voltages[i]];
        return {
          re: (p * re + q * im) / (re ** 2 + im ** 2),
          im: (p * im - q * re) / (re ** 2 + im ** 2),
        };
      });
      for (let i = buses.length - 1; i > 0; i--) {
        currents[buses[i].parent!].re += currents[i].re;
        currents[buses[i].parent!].im += currents[i].im;
      }
      buses.forEach(({ parent, resistance, rating }, i) => {
        const [r, x] = [resistance / rating, (REACTANCE_RATIO * resistance) / rating];
        const [from, { re, im }] = [parent === null ? source : voltages[parent], currents[i]];
        voltages[i] = { re: from.re - (r * re - x * im), im: from.im - (r * im + x * re) };
      });
      imported = source.re * currents[0].re;
    }
    const cost =
      IMPORT_PRICE * imported +
      dot(
        buses.map(({ price }) => price),
        generation,
      );
    return { imported, cost, voltages: voltages.map(({ re, im }) => Math.hypot(re, im)) };
  }

  test('an AC load flow of the dispatch gives the same voltages, import and cost', () => {
    const grid = powerGrid(4000);
    const { x, fval } = optimum(grid.problem);
    const { imported, generation, voltages } = grid.dispatch(x);
    const exact = loadFlow(grid.buses, generation);
    expect(largest(voltages.map((value, i) => value - exact.voltages[i]))).toBeLessThan(1e-5);
    expect(imported).toBeCloseTo(exact.imported, 4);
    expect(fval).toBeCloseTo(exact.cost, 2);
  });

  test('a generator runs where the marginal price is above its own', () => {
    const grid = powerGrid(300, 1);
    const { x, lambda } = optimum(grid.problem);
    const { generation } = grid.dispatch(x);
    const prices = grid.prices(lambda.eqlin);
    const forgone = grid.buses.map(({ price, capacity }, i) => {
      const margin = prices[i] - price;
      return Math.max(0, margin) * capacity - margin * generation[i];
    });
    expect(total(forgone)).toBeLessThan(1e-4);
    expect(prices[0]).toBeGreaterThan(IMPORT_PRICE);
  });
});

test('the dense plan has a proven optimum', () => {
  expect(optimum(robustPlan(40, 8, 6).problem).fval).toBeLessThan(0);
});

test.each([
  (seed: number) => springs(randomChain(5, seed)),
  (seed: number) => portfolio(5, 2, seed),
  (seed: number) => landing(5, marsDescent(seed)),
  (seed: number) => denoising(3, 2, seed),
  (seed: number) => powerGrid(5, seed),
  (seed: number) => robustPlan(3, 2, 2, seed),
])('a model depends on its seed, and on nothing else (%#)', (build) => {
  const written = (seed: number) => JSON.stringify(build(seed).problem);
  expect(written(1)).toBe(written(1));
  expect(written(1)).not.toBe(written(2));
});
