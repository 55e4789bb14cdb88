// How the fields that only the problem structure has are read. quadratic.test.ts solves with H.
import { coneprog, Solver, sparse } from 'coneprog';
import * as mathjs from 'mathjs';
import { describe, expect, test } from 'vitest';
import { readStructure } from '#internal/input/problem';
import { DISC, everyField, expectClose, expectError, INFEASIBLE, QUIET } from './problems.js';

const read = (fields: object) => readStructure({ ...DISC, ...fields }).problem;
const viaJson = <Value>(value: Value) => JSON.parse(JSON.stringify(value)) as Value;
const square = (a: number, b: number, c: number, d: number) => [
  [a, b],
  [c, d],
];

describe('H', () => {
  const H = square(2, 1, 1, 3);

  test.each<[string, unknown]>([
    ['rows', H],
    ['a SparseMatrix', sparse(H)],
    ['its JSON', viaJson(sparse(H))],
    [
      'compressed columns',
      { rows: 2, cols: 2, colPtr: [0, 2, 4], rowIdx: [1, 0, 0, 1], values: [1, 2, 1, 3] },
    ],
    ['mathjs', mathjs.sparse(H)],
  ])('may be %s', (_name, form) => {
    expect(read({ H: form }).H).toEqual({
      start: Int32Array.of(0, 2, 4),
      column: Int32Array.of(0, 1, 0, 1),
      value: Float64Array.of(2, 1, 1, 3),
    });
  });

  test.each([[null], [[]], [square(0, 0, 0, 0)]])('%j is no H', (absent) => {
    expectClose(coneprog({ ...DISC, H: absent }).x, [0.6, 0.8]);
  });

  test('is left as it is where only last bits differ', () => {
    const entries = [2, 1, 1 + 2 ** -51, 3] as const;
    expect([...read({ H: square(...entries) }).H.value]).toEqual(entries);
  });

  test('is made exactly symmetric where it is off by rounding, in any units', () => {
    expect([...read({ H: square(2, 1, 1 + 2 ** -47, 3) }).H.value]).toEqual([
      2,
      1 + 2 ** -48,
      1 + 2 ** -48,
      3,
    ]);
    expect([...read({ H: square(1e30, 2, 0, 4) }).H.value]).toEqual([1e30, 1, 1, 4]);
    expectClose(read({ H: square(2, 1, 1.00001, 3) }).H.value, [2, 1.000005, 1.000005, 3], 1e-15);
  });

  test.each<[string | RegExp, unknown]>([
    [/^H\[0]\[1] is 1 and H\[1]\[0] is 0, .* only its upper triangle/, square(2, 1, 0, 3)],
    [/^H\[1]\[0] is 1 and H\[0]\[1] is 0, .* only its lower triangle/, square(2, 0, 1, 3)],
    [/^H\[0]\[1] is 1e-20 and .* must be symmetric$/, square(2e-20, 1e-20, 1.1e-20, 3e-20)],
    ['must be symmetric', square(2, 1, 1.00002, 3)],
    ['only its upper triangle', square(2, 1e-6, 0, 3)],
    ['H is 1×2, but f has 2 entries', [1, 2]],
    ['H[1][1] is NaN', square(1, 0, 0, NaN)],
    ['H[0][0] is Infinity', sparse(square(Infinity, 0, 0, 1))],
  ])('is refused: %s', (message, bad) => {
    expectError(() => read({ H: bad }), 'INPUT', message);
  });
});

describe('start', () => {
  test('may be an earlier result, its JSON, or a part of it', () => {
    const first = coneprog(everyField());
    const { x, lambda } = first;
    for (const start of [first, viaJson(first), { x }, { x, lambda: { soc: lambda?.soc } }])
      expect(coneprog({ ...everyField(), start }).fval).toBeCloseTo(first.fval!, 4);
    expect(read({ ...everyField(), start: viaJson(first) }).start).toEqual({ x, lambda });
  });

  test('without a point is ignored', () => {
    for (const start of [coneprog(INFEASIBLE), {}, [], null])
      expect(read({ start }).start).toBeNull();
  });

  test('is copied, column by column', () => {
    const x = square(1, 3, 2, 4);
    const { start } = readStructure({ f: x, start: { x } }).problem;
    x[0][0] = 9;
    expect(start?.x).toEqual(Float64Array.of(1, 2, 3, 4));
  });

  test.each<[string, unknown]>([
    ['start.x has 3 entries, but f has 2', { x: [1, 2, 3] }],
    ['start.x[1] is NaN', { x: [1, NaN] }],
    [
      'start.lambda.socvec has 1 entry, but this problem needs 2',
      { x: [1, 2], lambda: { socvec: [1] } },
    ],
    ["start has the unknown field 'x0'", { x0: [1, 2] }],
    ["Did you mean 'ineqlin'?", { x: [1, 2], lambda: { ineq: [] } }],
    ['start is an array, but must be { x, lambda }', [1, 2]],
  ])('is refused: %s', (message, start) => {
    expectError(() => read({ start }), 'INPUT', message);
  });
});

describe('names', () => {
  test('are copied, and an absent list is empty', () => {
    const variables = ['x', 'y'];
    const { names } = read({ names: { variables, cones: ['disc'], equalities: null } });
    variables[0] = 'z';
    expect(names).toEqual({
      variables: ['x', 'y'],
      inequalities: [],
      equalities: [],
      cones: ['disc'],
    });
  });

  test.each<[string, unknown]>([
    ['names.variables has 1 entry, but this problem needs 2', { variables: ['x'] }],
    ['names.variables[1] is 2, but must be a string', { variables: ['x', 2] }],
    ["names.cones is the string 'c', but must be an array of strings", { cones: 'c' }],
    ["Did you mean 'variables'?", { variable: [] }],
  ])('are refused: %s', (message, names) => {
    expectError(() => read({ names }), 'INPUT', message);
  });
});

test("a Solver drops the original's start and names where a change outgrows them", () => {
  const solver = new Solver({ ...DISC, start: coneprog(DISC), names: { cones: ['disc'] } });
  expectClose(solver.solve({ socConstraints: [], ub: [1, 2] }).x, [1, 2]);
});

test('f0 is another name for offset', () => {
  expect(coneprog({ ...DISC, f0: 7 }).fval).toBeCloseTo(2, 4);
  expect(new Solver({ ...DISC, offset: 1 }).solve({ f0: 7 }).fval).toBeCloseTo(2, 4);
  expect(read({ f0: null, offset: 3 }).offset).toBe(3);
  expectError(() => read({ f0: 1, offset: 2 }), 'INPUT', 'f0 is 1 and offset is 2');
});

test('sense ignores letter case, and MaxIterations may be Infinity', () => {
  const options = { ...QUIET, MaxIterations: Infinity };
  expectClose(coneprog({ ...DISC, sense: 'MAX' as 'max', options }).x, [-0.6, -0.8]);
});

test('an f and bounds of three dimensions are read column by column, and x is flat', () => {
  const [f, lb] = [
    [square(1, 1, 1, 1), square(1, 1, 1, 1)],
    [square(0, 4, 2, 6), square(1, 5, 3, 7)],
  ];
  expectClose(coneprog({ f, lb, options: QUIET }).x, [0, 1, 2, 3, 4, 5, 6, 7]);
  expectError(
    () => coneprog({ f: [[[1, 2], [3]]] }),
    'INPUT',
    'f[0][1] is an array, but must be an array of 2 entries',
  );
});
