import { coneprog, findConflict, type Problem } from 'coneprog';
import { describe, expect, test, vi } from 'vitest';
import { Random } from '#models/random';
import { oneConflict, rescaled, twoCamps } from './planting.js';
import {
  atMost,
  ball,
  type Constraint,
  difference,
  equal,
  expectIrreducible,
  flagOf,
  lower,
  NONE,
  picked,
  problemOf,
  range,
  type Row,
  sumOf,
  upper,
  watchingSolves,
} from './support.js';

const DISC = {
  A: [
    [1, 0],
    [0, 1],
  ],
  gamma: -1,
};

describe('known answers', () => {
  test.each<[string, Omit<Problem, 'f'>, object]>([
    [
      'crossed bounds',
      { lb: [0, 2], ub: [1, 1], Aineq: [1, 1], bineq: 0 },
      { lower: [1], upper: [1] },
    ],
    ['bounds that barely cross', { lb: [0, 1e-12], ub: [1, 0] }, { lower: [1], upper: [1] }],
    ['a lower bound of Infinity', { lb: [0, Infinity], ub: [1, 1] }, { lower: [1] }],
    ['an upper bound of -Infinity', { ub: [-Infinity, 1] }, { upper: [0] }],
    ['a limit of -Infinity', { Aineq: DISC.A, bineq: [Infinity, -Infinity] }, { ineqlin: [1] }],
    [
      'an empty inequality',
      {
        Aineq: [
          [1, 1],
          [0, 0],
        ],
        bineq: [1, -1],
      },
      { ineqlin: [1] },
    ],
    [
      'an empty equality',
      {
        Aeq: [
          [0, 0],
          [0, 0],
        ],
        beq: [0, 1],
      },
      { eqlin: [1] },
    ],
    ['an empty cone', { socConstraints: [DISC, { gamma: 1 }] }, { soc: [1] }],
    [
      'a cone with no rows',
      { socConstraints: { d: [1, 0], gamma: 1 }, ub: [0, 0] },
      { soc: [0], upper: [0] },
    ],
    [
      'a disc and a bound',
      { socConstraints: DISC, lb: [2, -5], ub: [9, 5] },
      { soc: [0], lower: [0] },
    ],
    ['a disc and a corner', { socConstraints: DISC, lb: [0.8, 0.8] }, { soc: [0], lower: [0, 1] }],
    ['a corner too many', { socConstraints: DISC, lb: [0.5, 1.1] }, { soc: [0], lower: [1] }],
    [
      'two discs',
      { socConstraints: [DISC, { ...DISC, gamma: -9 }, { ...DISC, b: [2, 2] }] },
      { soc: [0, 2] },
    ],
    [
      'an equality from above',
      { Aeq: [1, -1], beq: -3, lb: [0, 0], ub: [1, 1] },
      { eqlin: [0], lower: [0], upper: [1] },
    ],
    [
      'parallel equalities',
      {
        Aeq: [
          [1, 1],
          [1, -1],
          [2, 2],
        ],
        beq: [1, 0, 3],
      },
      { eqlin: [0, 2] },
    ],
  ])('%s', async (_, fields, expected) => {
    expect(await findConflict({ f: [1, -1], ...fields })).toEqual({
      ...NONE,
      ...expected,
      irreducible: true,
    });
  });

  test.each<Problem>([
    { f: [1] },
    { f: [1, 1], Aineq: [0, 0], bineq: 0 },
    { f: [-1, 0], lb: [0, 1], ub: [Infinity, 1] },
    {
      f: [1, 1],
      H: [
        [-1, 0],
        [0, 1],
      ],
      socConstraints: DISC,
      start: { x: [9, 9] },
    },
  ])('a feasible problem has none, whatever its objective (%#)', async (problem) => {
    expect(await findConflict(problem)).toBeNull();
  });

  test('a subset that is only weakly infeasible is not passed off as proven', async () => {
    // ‖(x, y)‖ ≤ z ≤ x has no point with y = 1, but nearly has as x grows. x ≤ 5 makes that plain.
    const constraints: Constraint[] = [
      { kind: 'soc', A: [sumOf([0]), sumOf([1])], b: [0, 0], d: sumOf([2]), gamma: 0 },
      atMost(difference(2, 0), 0),
      lower(1, 1),
      upper(0, 5),
    ];
    const conflict = await findConflict(problemOf(3, constraints));
    expect(flagOf(3, picked(constraints, conflict))).toBe(-2);
    if (conflict?.irreducible) expectIrreducible(3, constraints, conflict);
  });
});

describe.each(range(12))('planted conflicts (seed %i)', (seed) => {
  test('the only one is found, in any order and units', async () => {
    const { planted, constraints } = oneConflict(30, seed);
    for (const order of [constraints, constraints.toReversed()]) {
      for (const stated of [order, rescaled(30, order, seed)]) {
        const conflict = await findConflict(problemOf(30, stated));
        expect(new Set(picked(order, conflict))).toEqual(new Set(planted));
        expect(conflict?.irreducible).toBe(true);
      }
    }
  });

  test('one of many is irreducible', async () => {
    const n = 10 + 3 * seed;
    const constraints = twoCamps(n, seed);
    for (const stated of [constraints, rescaled(n, constraints, seed)])
      expectIrreducible(n, stated, await findConflict(problemOf(n, stated)));
  });
});

describe('a large conflict takes few solves', () => {
  async function find(n: number, constraints: Constraint[]) {
    const solved = vi.fn();
    const conflict = await watchingSolves(solved, () => findConflict(problemOf(n, constraints)));
    expect(solved.mock.calls.length).toBeLessThan(60);
    expect(conflict?.irreducible).toBe(true);
    return conflict;
  }

  test('a store that fills too slowly', async () => {
    const n = 12_000;
    const steps = range(n - 1).map((t) => atMost(difference(t + 1, t), 1));
    const constraints = [...steps, upper(0, 0), lower(n - 1, n)];
    expect(picked(constraints, await find(n, constraints))).toEqual(constraints);
  });

  test('dense rows whose sum is 0 ≤ -1', async () => {
    const [n, random] = [120, new Random(1)];
    const rows = range(n).map(() => range(n).map((j): Row[0] => [j, random.normal()]));
    const last: Row = range(n).map((j) => [j, -rows.reduce((sum, row) => sum + row[j][1], 0)]);
    const constraints = [...rows.map((row) => atMost(row, 0)), atMost(last, -1)];
    expect((await find(n, constraints))?.ineqlin).toEqual(range(n + 1));
  });

  test('a ball, and more bounds than it takes to leave it', async () => {
    const n = 1000;
    const bounds = range(n).map((j) => lower(j, 1));
    const conflict = await find(n, [
      ball(range(n), Array<number>(n).fill(0), Math.sqrt(300.5)),
      ...bounds,
    ]);
    expect([conflict?.soc.length, conflict?.lower.length]).toEqual([1, 301]);
  });
});

describe('one impossible hour of a dispatch', () => {
  const [UNITS, HOURS, HOUR] = [10, 200, 77];
  const unitsAt = (hour: number) => range(UNITS).map((unit) => hour * UNITS + unit);

  test.each<[string, number, Constraint[], number[]]>([
    ['a little too much demand', 100.01, [], [HOUR]],
    ['so much that the ramps fail too', 300, [], [HOUR]],
    ['too little', 9, [], [HOUR]],
    ['a reserve', 50, [atMost(sumOf(unitsAt(HOUR)), 15)], [HOUR]],
    ['an outage', 50, [atMost(sumOf(unitsAt(HOUR).slice(2)), 20)], [HOUR]],
    ['a cone', 50, [ball(unitsAt(HOUR), Array<number>(UNITS).fill(0), 10)], [HOUR]],
    ['a jump', 71, [], [HOUR - 1, HOUR]],
  ])('%s', async (_, demand, more, hours) => {
    const n = UNITS * HOURS;
    const demandAt = (hour: number) => (hour === HOUR ? demand : hour === HOUR + 1 ? 60 : 50);
    const constraints = [
      ...range(HOURS).map((hour) => equal(sumOf(unitsAt(hour)), demandAt(hour))),
      ...range(n).flatMap((j) => [lower(j, 1), upper(j, 10)]),
      ...range(n - UNITS).flatMap((j) => [
        atMost(difference(j + UNITS, j), 2),
        atMost(difference(j, j + UNITS), 2),
      ]),
      ...more,
    ];
    const conflict = await findConflict(problemOf(n, constraints));
    const variables = picked(constraints, conflict).flatMap((c) =>
      'variable' in c ? [c.variable] : ('row' in c ? c.row : c.A.flat()).map(([j]) => j),
    );
    expect(new Set(variables.map((j) => Math.floor(j / UNITS)))).toEqual(new Set(hours));
    expectIrreducible(n, constraints, conflict);
  });
});

describe('options and errors', () => {
  const constraints = twoCamps(30, 1);
  const problem = problemOf(30, constraints);

  test('it prints nothing, and calls no OutputFcn', async () => {
    const [log, OutputFcn] = [vi.spyOn(console, 'log'), vi.fn()];
    await findConflict({ ...problem, options: { Display: 'iter', OutputFcn } });
    expect([log.mock.calls, OutputFcn.mock.calls]).toEqual([[], []]);
    log.mockRestore();
  });

  test('the problem may change once the call has returned', async () => {
    const [lb, Aineq] = [Float64Array.of(1, 1), [[1, 1]]];
    const promise = findConflict({ f: [0, 0], Aineq, bineq: 1, lb });
    lb[0] = Aineq[0][1] = -9;
    expect(await promise).toMatchObject({ ineqlin: [0], lower: [0, 1] });
  });

  test('whenever MaxTime comes, what has been proven is returned', async () => {
    const sizes: number[] = [];
    for (let isDone = false; !isDone;) {
      let solves = 0;
      const clock = vi
        .spyOn(performance, 'now')
        .mockImplementation(() => (solves > sizes.length ? 1e9 : 0));
      const conflict = await watchingSolves(
        () => solves++,
        () => findConflict({ ...problem, options: { MaxTime: 1000 } }),
      ).finally(() => clock.mockRestore());
      const members = picked(constraints, conflict);
      expect(flagOf(30, members)).toBe(-2);
      sizes.push(members.length);
      isDone = conflict!.irreducible;
      if (isDone) expectIrreducible(30, constraints, conflict);
    }
    expect(sizes[0]).toBeGreaterThan(sizes.at(-1)!);
    expect(sizes).toEqual(sizes.toSorted((a, b) => b - a));
  });

  test.each([{ MaxTime: 0 }, { MaxIterations: 0 }])(
    'no verdict is an error (%o)',
    async (limit) => {
      const options = { ...limit, Display: 'off' } as const;
      const { message } = coneprog({ ...problem, options }).output;
      await expect(findConflict({ ...problem, options })).rejects.toMatchObject({
        code: 'ERR_CONEPROG_LIMIT',
        message: expect.stringContaining(message),
      });
    },
  );

  test('a signal rejects, before the search or during it', async () => {
    const reason = new Error('enough');
    const options = { signal: AbortSignal.abort(reason) };
    await expect(findConflict({ f: [1], options })).rejects.toBe(reason);
    const controller = new AbortController();
    const search = () => findConflict({ ...problem, options: { signal: controller.signal } });
    await expect(watchingSolves(() => controller.abort(reason), search)).rejects.toBe(reason);
  });

  test.each([
    [undefined, 'ERR_CONEPROG_INPUT'],
    [{ f: [1], lb: [NaN] }, 'ERR_CONEPROG_INPUT'],
    [{ f: [1], Aineq: [[1]] }, 'ERR_CONEPROG_INPUT'],
    [{ f: [1], options: { MaxTim: 1 } }, 'ERR_CONEPROG_OPTION'],
  ])('bad input rejects, and does not throw (%#)', async (bad, code) => {
    await expect(findConflict(bad as Problem)).rejects.toMatchObject({ code });
  });
});
