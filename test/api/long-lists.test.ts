// Long lists and rows are taken in by other means than short ones, and must mean the same.
import { coneprog, sparse } from 'coneprog';
import { beforeAll, describe, expect, test } from 'vitest';
import { expectClose, expectError, QUIET } from './problems.js';

// A process reads its first few dozen long lists in one way, and later ones in another.
describe.each([
  [300, 0],
  [3000, 0],
  [3000, 50],
])('a list of %i, after %i solves', (N, solves) => {
  beforeAll(() => {
    for (let k = 0; k < solves; k++) coneprog({ f: filled(1), lb: filled(0), options: QUIET });
  });
  const filled = (value: unknown, changes: object = {}) =>
    Object.assign(new Array(N).fill(value), changes);
  const holey = filled(1);
  Reflect.deleteProperty(holey, 200);

  test.each<[string, object]>([
    [`f[${N - 1}] is NaN`, { f: filled(1, { [N - 1]: NaN }) }],
    ['f[200] is -Infinity', { f: Float32Array.from(filled(1, { 200: -Infinity })) }],
    ['f[200] is Infinity', { f: filled(1, { 200: Infinity }) }],
    ["f[200] is the string '1'", { f: filled(1, { 200: '1' }) }],
    ['f[200] is null', { f: filled(1, { 200: null }) }],
    ['f[200] is missing', { f: holey }],
    ['f[0] is a BigInt', { f: new BigInt64Array(N) }],
    ['lb[200] is NaN', { lb: Float64Array.from(filled(0, { 200: NaN })) }],
    ['lb[200] is true', { lb: filled(0, { 200: true }) }],
  ])('%s', (message, change) => {
    expectError(() => coneprog({ f: filled(1), ...change }), 'INPUT', message);
  });

  test('null is no bound, and -0 is 0', () => {
    const f = filled(1, { 7: -1 });
    const lb = filled(-0, { 7: null });
    const { x } = coneprog({ f, lb, ub: filled(null, { 7: 2 }), options: QUIET });
    expect([...(x ?? [])]).toEqual(filled(0, { 7: 2 }));
    const plain = coneprog({ f: filled(1), lb: filled(-0), options: QUIET });
    expect([...(plain.x ?? [])]).toEqual(filled(0));
    const typed = coneprog({ f: filled(1), lb: Float64Array.from(filled(-0)), options: QUIET });
    expect([...(typed.x ?? [])]).toEqual(filled(0));
  });
});

test('rows of every length keep their entries, in a matrix and in a cone', () => {
  // Row r sums r variables of its own, and every fifth row is empty.
  const lengths = Array.from({ length: 40 }, (_, r) => (r % 5 === 0 ? 0 : r));
  const i = lengths.flatMap((length, r) => new Array<number>(length).fill(r));
  const sums = sparse(i, [...i.keys()], 1, lengths.length, i.length);
  const f = i.map((r) => -r);
  const lb = i.map(() => 0);

  const linear = coneprog({ f, Aineq: sums, bineq: lengths, lb, options: QUIET });
  const ball = coneprog({ f, socConstraints: { A: sums, gamma: -1 }, lb, options: QUIET });
  const norm = Math.hypot(...lengths);
  expectClose([Number(linear.fval) / norm ** 2, Number(ball.fval) / norm], [-1, -1], 1e-5);
});
