// solveAsync on a model whose compiling takes several turns of the event loop.
import * as m from 'coneprog/model';
import { Model } from 'coneprog/model';
import { expect, onTestFinished, test, vi } from 'vitest';
import { expectNear, optimum, refusal, TIGHT } from './support.js';

const N = 10_000;

/** Its optimum is N × price. */
function large() {
  // A turn ends by the clock. With this one, it ends after one step on any machine.
  let clock = 0;
  const now = vi.spyOn(performance, 'now').mockImplementation(() => (clock += 6));
  onTestFinished(() => now.mockRestore());
  const model = new Model();
  const price = model.parameter('price', 2);
  const [x, y] = ['x', 'y'].map((name) => model.variable(name, N, { lb: 0 }));
  const cover = model.constrain('cover', x.plus(y).dividedBy(price).ge(1));
  model.minimize(m.sum(x).plus(m.sum(y).times(2)));
  return { model, price, x, cover };
}

const nextTurn = () => new Promise((resolve) => setImmediate(resolve));
const expectPrices = async (solves: Promise<m.Solution>[], prices: number[]) =>
  expectNear(
    (await Promise.all(solves)).map(({ fval }) => fval! / N),
    prices,
    1e-7,
  );

test('the event loop turns before the compiling is over', async () => {
  const { model, price } = large();
  // Only the last constraint's rows show that this overflows.
  model.constrain(model.variable('z').times(price).times(1e308).le(1));
  let turns = 0;
  let isSettled = false;
  const solve = model.solveAsync(TIGHT).finally(() => (isSettled = true));
  const refused = expect(solve).rejects.toThrow(refusal('not finite'));
  for (; !isSettled; turns++) await nextTurn();
  await refused;
  expect(turns).toBeGreaterThan(2);
});

test('each solve takes the model as it was at the call', async () => {
  const { model, price, x, cover } = large();
  const solves = [model.solveAsync(TIGHT)];
  price.value = 3;
  await nextTurn();
  solves.push(model.solveAsync(TIGHT));
  model.remove(cover);
  model.constrain(x.ge(5));
  model.variable('late');
  solves.push(model.solveAsync(TIGHT));
  model.maximize(m.sum(x));
  await expectPrices(solves, [2, 3, 5]);
  const first = await solves[0];
  expectNear([first.value(price), first.dual(cover)[N - 1]], [2, 2]);
  expect(Object.keys(first.variables!)).toEqual(['x', 'y']);
});

test('a blocking solve, toProblem or dispose in the meantime disturbs nothing', async () => {
  const { model, price } = large();
  const solves = [model.solveAsync(TIGHT)];
  price.value = 3;
  expectNear(optimum(model).fval, 3 * N, 1e-7);
  price.value = 4;
  solves.push(model.solveAsync(TIGHT));
  price.value = 5;
  expect(model.toProblem().f).toHaveLength(2 * N);
  price.value = 6;
  solves.push(model.solveAsync(TIGHT));
  model.dispose();
  solves.push(model.solveAsync(TIGHT));
  await expectPrices(solves, [2, 4, 6, 6]);
});

test('an abort ends that solve alone, whether it compiles, refills or waits', async () => {
  const { model, price } = large();
  for (const value of [3, 4]) {
    const controller = new AbortController();
    const options = { ...TIGHT, signal: controller.signal };
    price.value = value;
    const aborted = [model.solveAsync(options), model.solveAsync(options)];
    const other = model.solveAsync(TIGHT);
    const reason = new Error('enough');
    controller.abort(reason);
    expect(await Promise.allSettled(aborted)).toEqual(
      aborted.map(() => ({ status: 'rejected', reason })),
    );
    await expectPrices([other], [value]);
  }
});
