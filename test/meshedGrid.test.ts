// A meshed grid is what stalls an interior-point method whose start is too small for its multipliers.
import { total } from '#models/arrays';
import { meshedGrid, VOLTAGE, WIDEST_ANGLE } from '../examples/models/meshedGrid.js';
import { coneprog } from 'coneprog';
import { expect, test } from 'vitest';
import { faults, largest } from './properties/verdict.js';

const options = { Display: 'off' } as const;
const MOST_ITERATIONS = 50;
/** Per unit: 1 kW. */
const MISS = 1e-5;

test('the network has loops, and admittances over four orders of magnitude', () => {
  const { buses, lines } = meshedGrid(600).network;
  const admittances = lines.map(
    ({ resistance, reactance }) => 1 / Math.hypot(resistance, reactance),
  );
  expect(lines.length).toBeGreaterThan(1.3 * buses.length);
  expect(Math.max(...admittances) / Math.min(...admittances)).toBeGreaterThan(1e4);
});

test.each([
  [600, 0],
  [1000, 1],
  [1500, 2],
])('%i buses (seed %i) are solved in few iterations, by their physics', (count, seed) => {
  const grid = meshedGrid(count, seed);
  const result = coneprog({ ...grid.problem, options });
  expect(result.exitflag).toBe(1);
  expect(result.output.iterations).toBeLessThanOrEqual(MOST_ITERATIONS);
  // The multipliers prove that no dispatch costs less.
  expect(faults(grid.problem, result)).toEqual([]);

  const { value } = grid.model.solutionOf(result);
  const { buses, lines, generators } = grid.network;
  const [w, cos, sin, real, reactive] = [
    grid.voltageSquared,
    grid.product.cos,
    grid.product.sin,
    grid.generation.real,
    grid.generation.reactive,
  ].map((e) => value(e));
  const shortfall = buses.map(({ load, reactiveLoad }) => [load, reactiveLoad]);
  const excesses = [...w].flatMap((v) => [VOLTAGE.lowest ** 2 - v, v - VOLTAGE.highest ** 2]);
  generators.forEach(({ bus, capacity, reactiveCapacity }, k) => {
    shortfall[bus][0] -= real[k];
    shortfall[bus][1] -= reactive[k];
    excesses.push(-real[k], real[k] - capacity, Math.abs(reactive[k]) - reactiveCapacity);
  });
  lines.forEach(({ from, to, resistance: r, reactance: x, charging, rating }, k) => {
    excesses.push(
      Math.hypot(cos[k], sin[k]) - Math.sqrt(w[from] * w[to]),
      Math.abs(Math.atan2(sin[k], cos[k])) - WIDEST_ANGLE,
    );
    for (const [bus, lead] of [
      [from, sin[k]],
      [to, -sin[k]],
    ]) {
      // S = V · conj((V − V_other) / z) − i |V|² charging / 2, which is (|V|² − V conj(V_other)) z / |z|² − …
      const [re, im] = [w[bus] - cos[k], -lead];
      const p = (re * r - im * x) / (r * r + x * x);
      const q = (re * x + im * r) / (r * r + x * x) - (w[bus] * charging) / 2;
      shortfall[bus][0] += p;
      shortfall[bus][1] += q;
      excesses.push(Math.hypot(p, q) - rating);
    }
  });
  expect(Math.max(...excesses)).toBeLessThan(MISS);
  expect(largest(shortfall.flat())).toBeLessThan(MISS);
  const cost = total(
    generators.map(
      ({ linearCost, quadraticCost }, k) => (linearCost + quadraticCost * real[k]) * real[k],
    ),
  );
  expect(cost / result.fval!).toBeCloseTo(1, 5);
});

test('the costs as H give the same optimum, as quickly', () => {
  const [cones, H] = (['cones', 'H'] as const).map((costs) =>
    meshedGrid(600, 0, costs).model.solve(options),
  );
  expect(H.exitflag).toBe(1);
  expect(H.output.iterations).toBeLessThanOrEqual(MOST_ITERATIONS);
  expect(H.fval! / cones.fval!).toBeCloseTo(1, 5);
});
