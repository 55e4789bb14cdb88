import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import { coneprog, ConeprogError, sparse } from 'coneprog';
import type { Multipliers } from 'coneprog';
import { expect, expectTypeOf, test, vi } from 'vitest';
import { DISC, everyField, expectClose, INFEASIBLE, TIGHT, UNBOUNDED } from './problems.js';

const WITHOUT_POINT = {
  x: null,
  fval: null,
  lambda: null,
  output: {
    iterations: expect.any(Number),
    primalfeasibility: null,
    dualfeasibility: null,
    dualitygap: null,
    algorithm: null,
    linearsolver: null,
    message: expect.any(String),
    time: expect.any(Number),
  },
};

test('a solution has every field, and its vectors are plain Float64Arrays', () => {
  const result = coneprog(everyField());
  expect(Object.keys(result)).toEqual(['x', 'fval', 'exitflag', 'output', 'lambda', 'certificate']);
  expect(result.output).toStrictEqual({
    iterations: expect.any(Number),
    primalfeasibility: expect.closeTo(0, 5),
    dualfeasibility: expect.closeTo(0, 5),
    dualitygap: expect.closeTo(0, 5),
    algorithm: 'interior-point',
    linearsolver: 'augmented',
    message: 'Optimal solution found.',
    time: expect.any(Number),
  });
  const vectors = Object.entries({ x: result.x!, ...result.lambda! });
  const lengths = Object.fromEntries(vectors.map(([name, vector]) => [name, vector.length]));
  expect(lengths).toEqual({ x: 3, lower: 3, upper: 3, ineqlin: 2, eqlin: 1, soc: 2, socvec: 3 });
  for (const [, vector] of vectors) {
    expect(vector).toStrictEqual(Float64Array.from(vector));
    expect(vector.buffer.byteLength).toBe(vector.byteLength);
  }
});

test('JSON writes vectors as arrays', () => {
  const solved = coneprog(DISC);
  expect(JSON.parse(JSON.stringify(solved))).toMatchObject({
    x: [...solved.x!],
    lambda: { lower: [0, 0], eqlin: [], soc: [...solved.lambda!.soc] },
  });
  expect(JSON.stringify(coneprog(UNBOUNDED).certificate)).toMatch(/^\[/);
  expect(JSON.stringify(coneprog(INFEASIBLE).certificate)).toMatch(/^\{"lower":\[/);
});

test('eqlin has the sign that makes r zero', () => {
  const { lambda } = coneprog({ f: [2, 3], Aeq: [1, 1], beq: 1, lb: [0, 0], options: TIGHT });
  expectClose(lambda!.eqlin, [-2]);
  expectClose(lambda!.lower, [0, 1]);
});

test('flag -2 comes with multipliers whose r is 0 and whose g is 1', () => {
  const result = coneprog(INFEASIBLE);
  expect(result).toStrictEqual({ ...WITHOUT_POINT, exitflag: -2, certificate: expect.anything() });
  const { ineqlin, soc, socvec } = result.certificate as Multipliers;
  expectClose([socvec[0] - ineqlin[0], socvec[1], 2 * ineqlin[0] - soc[0]], [0, 0, 1], 1e-6);
  expect(Math.hypot(...socvec)).toBeLessThanOrEqual(soc[0] * (1 + 1e-12));
});

test('flag -3 comes with a ray', () => {
  const result = coneprog(UNBOUNDED);
  expect(result).toStrictEqual({ ...WITHOUT_POINT, exitflag: -3, certificate: expect.anything() });
  const [u, v] = result.certificate as Float64Array;
  expectClose([-u + 2 * v], [-1], 1e-9);
  expect(Math.min(u, v)).toBeGreaterThan(-1e-6);
});

test('offset and sense change fval, and lambda belongs to minimising −f', () => {
  const result = coneprog({ ...DISC, f: [3, 4], offset: 10, sense: 'max', options: TIGHT });
  expectClose(result.x, [0.6, 0.8]);
  expectClose([result.fval!], [15]);
  expectClose([...result.lambda!.soc, ...result.lambda!.socvec], [5, 3, 4]);
  expectClose([coneprog({ ...DISC, offset: 10 }).fval!], [5]);
});

test('testing the flag narrows the types', () => {
  const result = coneprog(DISC);
  expectTypeOf(result.x).toEqualTypeOf<Float64Array | null>();
  if (result.exitflag === -3) expectTypeOf(result.certificate).toEqualTypeOf<Float64Array>();
  if (result.exitflag === 1) expectTypeOf(result.x).toEqualTypeOf<Float64Array>();
  const shaped = coneprog({ ...DISC, f: [[-3, -4]] });
  expectTypeOf(shaped.x).toEqualTypeOf<number[][] | null>();
  expect([result.x!.length, shaped.x!.length]).toEqual([2, 1]);
});

test('each solve publishes its timings', () => {
  const listener = vi.fn();
  subscribe('coneprog:timings', listener);
  const { iterations, time } = coneprog(everyField()).output;
  unsubscribe('coneprog:timings', listener);
  expect(listener).toHaveBeenCalledOnce();
  const timings = listener.mock.calls[0][0];
  expect(timings).toMatchObject({ iterations, time });
  const phases = ['presolve', 'analysis', 'factor', 'solve', 'other'].map((name) => timings[name]);
  expect(Math.min(...phases)).toBeGreaterThanOrEqual(0);
  expect(phases.reduce((sum, phase) => sum + phase)).toBeLessThanOrEqual(time + 1e-9);
});

test('require gives the same functions and classes as import', () => {
  const required = createRequire(import.meta.url)('coneprog');
  expect(required.sparse).toBe(sparse);
  expect(required.ConeprogError).toBe(ConeprogError);
  expect(String(new ConeprogError('ERR_CONEPROG_INPUT', 'why'))).toBe('ConeprogError: why');
});
