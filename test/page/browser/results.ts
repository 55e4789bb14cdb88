import { expect, test } from 'vitest';
import type { Tab } from './tab.js';

const METALS = Array.from({ length: 12 }, (_, k) => `Steel${k}`);
const BOUNDED = `minimize ${METALS.join(' + ')}\n${METALS.map((name, k) => `${name} >= ${k}`).join('\n')}`;

export function results(tab: Tab) {
  const focused = () =>
    tab.page.evaluate(
      () =>
        document.activeElement?.id ||
        document.activeElement?.ariaLabel ||
        document.activeElement?.getAttribute('name') ||
        'nothing',
    );

  test('result.json has the names, beside its other fields', async () => {
    await tab.run('maximize tea + 2 coffee\nurn: tea + coffee <= 3\npot: norm(tea, coffee) <= 9');
    const result = await tab.download('Download result');
    expect(result.names).toMatchObject({
      variables: ['coffee', 'tea'],
      inequalities: ['urn'],
      cones: ['pot'],
    });
    expect(Object.keys(result).sort().join(' ')).toBe(
      'certificate exitflag fval lambda names output x',
    );
    // Where the line meets the circle.
    expect(result.x[0]).toBeCloseTo((3 + Math.sqrt(153)) / 2, 4);
  });

  test('Find ignores letter case', async () => {
    await tab.run(BOUNDED);
    for (const [card, sought, found] of [
      ['#variables', 'sTEEL11', 'Steel11'],
      ['#listing', 'steel3>=3', 'Steel3 ≥ 3'],
    ]) {
      await tab.page.locator(card).getByRole('searchbox').fill(sought);
      expect(await tab.page.locator(`${card} td span`).allInnerTexts()).toEqual([found]);
    }
  });

  test('every digit can be seen', async () => {
    await tab.run('minimize x\nx >= 1234.56789012345');
    expect(await tab.text('#variables td[title]')).toBe('1234.57');
    expect(await tab.text('#results')).toContain('All digits');
    await tab.page.getByLabel('All digits').check();
    expect(await tab.text('#variables td[title]')).toBe('1234.56789012345');
    expect(await tab.text('#facts div:first-child dd')).toBe('1234.56789012345');
  });

  test('the focus is not lost to a solve, a failure or a last page', async () => {
    await tab.run(BOUNDED);
    expect.soft(await focused()).toBe('editor');
    await tab.page.locator('#variables').getByLabel('Next page').press('Enter');
    expect.soft(await focused()).toBe('Next page');
    await tab.page.locator('#variables').getByRole('searchbox').focus();
    await tab.run();
    expect.soft(await focused()).toBe('headline');

    await tab.page.getByLabel('Threads').fill('many');
    await tab.run();
    expect.soft(await focused()).toBe('Threads');
    await tab.page.getByLabel('Threads').fill('');
    await tab.page.locator('#run').press('Enter');
    await tab.ended();
    expect.soft(await focused()).toBe('run');
  });

  test('keys pressed during a solve reach the editor, and a stuck solve can be abandoned', async () => {
    await tab.open();
    await tab.page.route('**/api/solve?*', () => undefined);
    await tab.type('minimize x\nx >= 1');
    await Promise.all([
      tab.page.waitForRequest('**/api/solve?*'),
      tab.page.keyboard.press('Control+Enter'),
    ]);
    await tab.page.keyboard.type('0');
    expect(await tab.page.getByLabel('Problem text').inputValue()).toBe('minimize x\nx >= 10');
    await tab.press('Stop');
    await tab.press('Abandon the solve');
    await tab.verdict('Ready');
    expect(await focused()).toBe('editor');
  });
}
