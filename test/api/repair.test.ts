import { coneprog, repair } from 'coneprog';
import type { Iteration, Problem, Weights } from 'coneprog';
import { solveElastic } from '#internal/repair/elastic';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { faults } from '../properties/verdict.js';
import { diagonal, DISC, disc, everyField, expectClose, QUIET } from './problems.js';

/** Two plants of capacity 3 and 4, which cost 1 and 2, and a demand of 10. */
const SHORTAGE = { f: [1, 2], Aeq: [[1, 1]], beq: [10], lb: [0, 0], ub: [3, 4], options: QUIET };
/** x₀ ≤ 1 and x₀ ≥ 3. */
const CLASH = { f: [1], Aineq: [[1], [-1]], bineq: [1, -3], options: QUIET };
/** The unit disc and x₀ ≥ 2, with an objective that pulls along the rim. */
const APART = { f: [0, 1], socConstraints: disc, Aineq: [[-1, 0]], bineq: [-2], options: QUIET };

async function expectRepair(
  problem: Problem,
  weights: Weights,
  total: number,
  x: number[],
  amounts: Partial<Record<keyof Weights, number[]>>,
  tolerance = 1e-6,
) {
  const found = await repair(problem, weights);
  expect(found.result.exitflag).toBe(1);
  expect(Math.abs(found.total! - total)).toBeLessThanOrEqual(1e-6 * total);
  expectClose(found.result.x, x, tolerance);
  for (const [kind, vector] of Object.entries(found.violations!)) {
    const expected = amounts[kind as keyof Weights] ?? Array.from(vector, () => 0);
    expectClose(vector, expected, tolerance);
    expect(Array.from(vector, Math.sign)).toEqual(expected.map(Math.sign));
  }
  return found;
}

afterEach(() => vi.restoreAllMocks());

describe('answers known on paper', () => {
  test('rows give way by default, and bounds do not', async () => {
    await expectRepair(SHORTAGE, {}, 3, [3, 4], { eqlin: [3] });
    await expectRepair({ ...SHORTAGE, beq: [-2] }, {}, 2, [0, 0], { eqlin: [2] });
  });

  test('the cheapest constraint gives way', async () => {
    await expectRepair(CLASH, { ineqlin: [2, 5] }, 4, [3], { ineqlin: [2, 0] });
    await expectRepair(CLASH, { ineqlin: [1, 1.00001] }, 2, [3], { ineqlin: [2, 0] }, 1e-5);
    await expectRepair(SHORTAGE, { upper: [2, 0.5] }, 1.5, [3, 7], { upper: [0, 3] });
  });

  test('the objective breaks a tie, with its sense, offset and H', async () => {
    await expectRepair(CLASH, {}, 2, [1], { ineqlin: [0, 2] });
    const most = await expectRepair({ ...CLASH, sense: 'max', offset: 5 }, {}, 2, [3], {
      ineqlin: [2, 0],
    });
    expect(most.result.fval).toBeCloseTo(8, 6);
    await expectRepair({ ...CLASH, H: [[2]], f: [-5] }, {}, 2, [2.5], { ineqlin: [1.5, 0.5] });
  });

  test('no objective buys more violation', async () => {
    await expectRepair({ ...CLASH, f: [1e9] }, { ineqlin: [1e-3, 2e-3] }, 2e-3, [3], {
      ineqlin: [2, 0],
    });
  });

  test('a cone that is touched in one point holds x there', async () => {
    await expectRepair(APART, { soc: 3 }, 1, [1, 0], { ineqlin: [1] }, 1e-5);
    await expectRepair(APART, { ineqlin: Infinity }, 1, [2, 0], { soc: [1] }, 1e-5);
    await expectRepair(
      { ...APART, f: [-6, 1], H: diagonal(4, 0) },
      {},
      1,
      [1.5, 0],
      { ineqlin: [0.5], soc: [0.5] },
      1e-5,
    );
  });

  test('a light conflict is repaired as exactly beside a heavy one', async () => {
    const problem = {
      f: [-1, 1],
      Aeq: diagonal(1, 1),
      beq: [5, 7],
      lb: [0, 0],
      ub: [1, 2],
      options: QUIET,
    };
    await expectRepair(problem, { eqlin: [1e6, 1e-3] }, 4e6 + 5e-3, [1, 2], { eqlin: [4, 5] });
  });

  test.each([1e-9, 1e-6, 1e6])('rows and weights may be of size %d', async (size) => {
    const rows = await repair({ ...SHORTAGE, Aeq: [[size, size]], beq: [10 * size] });
    expect(rows.total! / size).toBeCloseTo(3, 6);
    expect(rows.violations!.eqlin[0] / size).toBeCloseTo(3, 6);
    await expectRepair(SHORTAGE, { eqlin: size }, 3 * size, [3, 4], { eqlin: [3] });
  });

  test('a weight of 0 drops a constraint, and its violation is still measured', async () => {
    await expectRepair({ ...CLASH, f: [-1] }, { ineqlin: [1, 0] }, 0, [1], { ineqlin: [0, 2] });
    await expectRepair(SHORTAGE, { eqlin: 0 }, 0, [0, 0], { eqlin: [10] });
    await expectRepair({ ...APART, f: [1, 1], lb: [0, 0] }, { soc: 0 }, 0, [2, 0], { soc: [1] });
  });

  test('crossed bounds can give way', async () => {
    const crossed = { f: [1, 1], lb: [2, 0], ub: [1, Infinity], options: QUIET };
    const { result } = await expectRepair(crossed, { lower: 1, upper: 2 }, 1, [1, 0], {
      lower: [1, 0],
    });
    expect(result.x![1]).toBeGreaterThanOrEqual(0);
    expect(result.lambda!.lower[1]).toBeCloseTo(1, 4);
    expect(result.lambda!.ineqlin).toHaveLength(0);
  });
});

describe('the result', () => {
  test('a feasible problem gets its ordinary answer', async () => {
    for (const problem of [
      DISC,
      everyField(),
      { ...SHORTAGE, beq: [7] },
      { f: [1], lb: [2], options: QUIET },
    ]) {
      const plain = coneprog(problem);
      const { result } = await expectRepair(problem, {}, 0, Array.from(plain.x!), {});
      expect(result.output.message).toBe(plain.output.message);
    }
  });

  test('prices are those of the loosened problem', async () => {
    const twoHours = {
      f: [1, 2, 1, 2],
      Aeq: [
        [1, 1, 0, 0],
        [0, 0, 1, 1],
      ],
      beq: [10, 5],
      lb: [0, 0, 0, 0],
      ub: [3, 4, 3, 4],
      options: QUIET,
    };
    const { result } = await expectRepair(twoHours, {}, 3, [3, 4, 3, 2], { eqlin: [3, 0] });
    expect(result.lambda!.eqlin[1]).toBeCloseTo(-2, 4);
    expect(faults({ ...twoHours, beq: [7, 5] }, result)).toEqual([]);
  });

  test('x has the shape of f, and vectors are written as arrays', async () => {
    const found = await repair({ ...SHORTAGE, f: [[1], [2]] });
    expect(found.result.x).toEqual([[expect.closeTo(3, 6)], [expect.closeTo(4, 6)]]);
    expect(found.violations!.eqlin).toBeInstanceOf(Float64Array);
    expect(JSON.parse(JSON.stringify(found))).toMatchObject({
      violations: {
        ineqlin: [],
        eqlin: [expect.closeTo(3, 6)],
        soc: [],
        lower: [0, 0],
        upper: [0, 0],
      },
      result: { lambda: { ineqlin: [], lower: [expect.any(Number), expect.any(Number)] } },
    });
  });

  test('a conflict among what is kept has a certificate', async () => {
    const crossed = { ...SHORTAGE, lb: [0, 5] };
    const apart = { ...APART, socConstraints: [disc], lb: [-9, -9] };
    for (const [problem, weights] of [
      [crossed, {}],
      [apart, { ineqlin: Infinity, soc: Infinity, lower: 1 }],
    ] as const) {
      const { total, violations, result } = await repair(problem, weights);
      expect([total, violations, result.exitflag]).toEqual([null, null, -2]);
      expect(result.certificate).toMatchObject({ lower: { length: 2 }, upper: { length: 2 } });
      expect(faults(problem, result)).toEqual([]);
    }
  });

  test('no amount repairs an infinity on the wrong side, and none is needed on the right one', async () => {
    for (const part of [{ lb: [Infinity] }, { ub: [-Infinity] }, { bineq: [1, -Infinity] }]) {
      const found = await repair({ ...CLASH, ...part }, { lower: 1, upper: 1 });
      expect(found).toMatchObject({ total: null, result: { exitflag: -2, certificate: null } });
    }
    await expectRepair({ ...CLASH, bineq: [Infinity, -3] }, { lower: 1 }, 0, [3], {});
  });

  test('a problem that is unbounded once repaired still has its violations', async () => {
    const problem = {
      f: [0, -1],
      Aineq: [
        [1, 0],
        [-1, 0],
      ],
      bineq: [1, -3],
      options: QUIET,
    };
    const { total, violations, result } = await repair(problem, { ineqlin: [1, 2] });
    expect(result.exitflag).toBe(-3);
    expect(total).toBeCloseTo(2, 6);
    expectClose(violations!.ineqlin, [2, 0], 1e-6);
    expectClose(result.certificate as Float64Array, [0, 1]);
    expect(await repair({ ...problem, bineq: [4, -3] })).toMatchObject({
      total: 0,
      result: { exitflag: -3 },
    });
  });
});

describe('inputs', () => {
  test.each([
    [{ ineqlin: -1 }, 'weights.ineqlin is -1, but must be a number ≥ 0'],
    [{ soc: NaN }, 'weights.soc is NaN'],
    [{ ineqlin: [1, -2] }, 'weights.ineqlin[1] is -2'],
    [{ ineqlin: [NaN, 1] }, 'weights.ineqlin[0] is NaN'],
    [{ ineqlin: [1, 2, 3] }, 'weights.ineqlin has 3 entries'],
    [{ lower: '1' }, 'weights.lower is the string'],
    [{ eqlins: 1 }, "Did you mean 'eqlin'?"],
    [3, 'weights is 3'],
  ])('the weights %j are refused', async (weights, message) => {
    const refusal = repair(CLASH, weights as Weights);
    await expect(refusal).rejects.toHaveProperty('code', 'ERR_CONEPROG_INPUT');
    await expect(refusal).rejects.toThrow(message);
  });

  test('a bad problem rejects, and does not throw', async () => {
    await expect(repair({ ...CLASH, bineq: [1] })).rejects.toThrow('bineq has 1 entry');
    await expect(repair({ ...CLASH, H: [[-1]] })).rejects.toHaveProperty(
      'code',
      'ERR_CONEPROG_INPUT',
    );
  });

  test('they may be changed once the call has returned', async () => {
    const [bineq, ineqlin] = [Float64Array.of(1, -3), Float64Array.of(2, 5)];
    const pending = repair({ ...CLASH, bineq }, { ineqlin });
    bineq.fill(NaN);
    ineqlin.fill(NaN);
    expect((await pending).total).toBeCloseTo(4, 6);
  });
});

describe('options', () => {
  const withOptions = (options: Problem['options']) =>
    repair({ ...APART, options: { ...QUIET, ...options } }, { soc: 3 });

  async function rowsOfARun() {
    const rows: Iteration[] = [];
    const { result } = await withOptions({ OutputFcn: (row) => void rows.push(row) });
    return { rows, result };
  }

  test('one message is displayed, and tables have titles', async () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
    await withOptions({});
    await withOptions({ Display: 'final' });
    const message = 'The constraints were loosened by a total of 1. Optimal solution found.';
    expect(log.mock.calls).toEqual([[message]]);
    await withOptions({ Display: 'iter' });
    expect(log.mock.calls[1]).toEqual(['The least violation:']);
    expect(log.mock.calls.at(-1)).toEqual([message]);
  });

  test('iterations are counted through both stages', async () => {
    const { rows, result } = await rowsOfARun();
    const counts = rows.map(({ iteration }) => iteration);
    expect(counts).toEqual([...counts].sort((a, b) => a - b));
    expect(counts.at(-1)).toBe(result.output.iterations);
  });

  test('OutputFcn and a signal stop either stage', async () => {
    const { rows } = await rowsOfARun();
    for (const last of [1, rows.length - 10]) {
      let calls = 0;
      const { total, violations, result } = await withOptions({
        OutputFcn: () => ++calls === last,
      });
      expect([result.exitflag, calls]).toEqual([-1, last]);
      expect(result.fval).toBeCloseTo(result.x![1], 9);
      expect(total).toBe(violations!.ineqlin[0] + 3 * violations!.soc[0]);

      const controller = new AbortController();
      calls = 0;
      const OutputFcn = () => void (++calls === last && controller.abort('enough'));
      await expect(withOptions({ OutputFcn, signal: controller.signal })).rejects.toBe('enough');
    }
    await expect(withOptions({ signal: AbortSignal.abort('early') })).rejects.toBe('early');
  });

  test.each([{ MaxTime: 0 }, { MaxIterations: 1 }])('%j proves nothing', async (limit) => {
    const { total, result } = await withOptions(limit);
    expect(result.exitflag).toBe(0);
    expect(result.output.message).toMatch(`not proven to be the least`);
    expect(result.output.message).toMatch(Object.keys(limit)[0]);
    expect(total).toBeGreaterThan(1 - 1e-6);
  });

  test('MaxTime is for both stages together', async () => {
    const now = vi.spyOn(performance, 'now').mockReturnValue(0);
    const OutputFcn = () => void now.mockReturnValue(3_600_000);
    const { total, result } = await withOptions({ MaxTime: 3_600, OutputFcn });
    expect(result.exitflag).toBe(0);
    expect(result.output.message).toMatch(/loosened by a total of 1\. .*MaxTime/);
    expect(total).toBeCloseTo(1, 6);
  });
});

test('the core takes a slack that enters several rows, or a rotated cone', async () => {
  // The variables are x, s and t: x ≥ 3 − s, x ≥ 2 − s and x² ≤ 1 + t. So t = x² − 1 and s = 3 − x,
  // and 4s + t is least at x = 2.
  const problem = {
    f: [1, 0, 0],
    Aineq: [
      [-1, -1, 0],
      [-1, -1, 0],
    ],
    bineq: [-3, -2],
    socConstraints: {
      A: [
        [2, 0, 0],
        [0, 0, 1],
      ],
      d: [0, 0, 1],
      gamma: -2,
    },
    lb: [-Infinity, 0, 0],
    options: QUIET,
  };
  const { total, result, slacks } = await solveElastic(problem, Float64Array.of(0, 4, 1));
  expect(result.exitflag).toBe(1);
  expect(total).toBeCloseTo(7, 6);
  expectClose(result.x, [2, 1, 3]);
  expect(slacks).toEqual(result.x);
  expect(result.lambda!.ineqlin).toHaveLength(2);
});
