import { execFileSync } from 'node:child_process';
import { sparse } from 'coneprog';
import * as m from 'coneprog/model';
import { Model } from 'coneprog/model';
import { describe, expect, test } from 'vitest';
import { optimum, sizes } from './support.js';

// Quadratic or exponential work on any of these would take hours.
describe('cost follows the nonzeros', () => {
  test('a sum of a million plus calls', () => {
    const n = 1_000_000;
    const model = new Model();
    const x = model.variable('x', n);
    let total = m.constant(0);
    for (let k = 0; k < n; k++) total = total.plus(x.at(k));
    model.minimize(total);
    expect(model.toProblem().f.every((cost) => cost === 1)).toBe(true);
  });

  test('the value of a deep sum, and of a sum doubled 200 times', () => {
    const model = new Model();
    const x = model.variable('x', { lb: 1, ub: 1 });
    let [deep, doubled] = [x, x];
    for (let k = 0; k < 100_000; k++) deep = deep.plus(x);
    for (let k = 0; k < 200; k++) doubled = doubled.plus(doubled).dividedBy(2);
    model.minimize(deep.plus(doubled));
    const solution = optimum(model);
    expect([solution.fval, solution.value(deep), solution.value(doubled)]).toEqual([
      100_002, 100_001, 1,
    ]);
  });

  test('100 products in a row, and functions nested 20,000 deep', () => {
    const model = new Model();
    const x = model.variable('x', 2);
    let [state, nested] = [x, x.at(0)];
    for (let k = 0; k < 100; k++)
      state = m.matmul(
        [
          [0.5, 0.5],
          [0.5, 0.5],
        ],
        state,
      );
    for (let k = 0; k < 20_000; k++) nested = m.abs(nested);
    model.minimize(state.at(0).plus(nested));
    expect([...model.toProblem().f.subarray(0, 3)]).toEqual([0.5, 0.5, 1]);
  });

  test('a sparse matrix is never made dense', () => {
    const n = 200_000;
    const diagonal = [...Array(n).keys()];
    const model = new Model();
    const y = m.matmul(sparse(diagonal, diagonal, 2, n, n), model.variable('x', n));
    model.constrain(y.eq(1));
    model.minimize(m.quadForm(y, sparse(diagonal, diagonal, 1, n, n)));
    expect(sizes(model)).toEqual({ columns: n, cones: 0, rows: n, H: n });
  });
});

test.each([
  ['cones', 'model.constrain(m.square(x).le(1)); model.solve()'],
  ['names', 'model.toProblem()'],
  ['squared terms', 'model.minimize(m.sumSquares(x)); model.solve()'],
  ['factors of a mean', 'model.maximize(m.geoMean(x)); model.solve()'],
])('%s that would fill the heap are refused, and the process lives', (what, statements) => {
  const program = `const m = require('coneprog/model');
    const model = new m.Model();
    const x = model.variable('x', 2e6);
    try { ${statements} } catch ({ code, message }) { console.log(code, message) }`;
  const printed = execFileSync(process.execPath, ['--max-old-space-size=64', '-e', program]);
  expect(`${printed}`).toContain(`ERR_CONEPROG_LIMIT The model needs 2,000,000 ${what}`);
});
