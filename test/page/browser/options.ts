import { expect, test } from 'vitest';
import { PATIENTLY, type Tab } from './tab.js';

/** The best point of the unit disc, with these options. */
const discWith = (options: string) =>
  `{ "f": [3, 4], "socConstraints": [{ "A": [[1, 0], [0, 1]], "gamma": -1 }], "options": { ${options} } }`;

export function options(tab: Tab) {
  const iterations = () => tab.page.getByLabel('Max iterations');

  test('Infinity is a limit of iterations, typed or in a file', async () => {
    await iterations().fill('Infinity');
    await tab.page.getByLabel('Max time').fill('inf');
    expect(await tab.run()).toBe('Optimal solution found');
    expect(await tab.text('#code')).toContain('MaxIterations: Infinity');

    await iterations().fill('');
    await tab.upload('endless.json', discWith('"MaxIterations": 1e999'));
    await expect.poll(() => iterations().inputValue(), PATIENTLY).toBe('Infinity');
  });

  test('pasted JSON brings its options, and takes them away again', async () => {
    expect(await tab.run(discWith('"MaxIterations": 1'))).toBe('Stopped at a limit');
    expect(await iterations().inputValue()).toBe('1');
    expect(await tab.run('minimize x\nnorm(x, y) <= 1')).toBe('Optimal solution found');
    expect(await iterations().inputValue()).toBe('');
  });

  test("a file's options do not erase those that were typed", async () => {
    await iterations().fill('50');
    await tab.upload('brief.json', discWith('"MaxIterations": 1, "Threads": 1'));
    await expect.poll(() => tab.page.getByLabel('Threads').inputValue(), PATIENTLY).toBe('1');
    expect(await iterations().inputValue()).toBe('50');
    expect(await tab.text('#options')).toContain('the problem’s own MaxIterations 1');
    expect(await tab.run()).toBe('Optimal solution found');
  });
}
