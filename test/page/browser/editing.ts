import { expect, test } from 'vitest';
import type { Tab } from './tab.js';

export function editing(tab: Tab) {
  test('a slip gets its own cause', async () => {
    for (const [line, cause] of [
      ['subjet to', "'subjet to' is not understood. Did you mean 'subject to'?"],
      ['st', "'st' is not understood. Did you mean 'subject to'?"],
      ['x >= 0,6', 'write 0.6'],
      ['nrom(x, y) <= 1', "Did you mean 'norm'?"],
    ])
      expect.soft(await tab.run(`minimize x + y\n${line}`)).toContain(cause);
  });

  test('Y for y is solved as typed, and the verdict names the slip', async () => {
    expect(await tab.run('maximize x + y\nx + Y <= 4\nx >= 0\ny >= 0')).toBe('Unbounded');
    expect(await tab.text('#verdict')).toContain("line 2: 'Y' and 'y' are two variables");
  });

  test('the editor scrolls to the faulty line, which has its number beside it', async () => {
    const lines = Array.from({ length: 200 }, (_, k) => `x + ${k}y >= 0`);
    lines[118] = 'x * y <= 1';
    const problem = `minimize x\n${lines.join('\n')}`;
    await tab.type(problem);
    await tab.page.keyboard.press('Control+Home');
    expect(await tab.run()).toContain('line 120');

    const editor = tab.page.getByLabel('Problem text');
    const { top, height } = await editor.evaluate((area) => {
      const { lineHeight, paddingTop } = getComputedStyle(area);
      const top = parseFloat(paddingTop) + 119 * parseFloat(lineHeight) - area.scrollTop;
      return { top, height: area.clientHeight - parseFloat(lineHeight) };
    });
    expect(top >= 0 && top <= height, `the line is ${top} pixels down`).toBe(true);
    const number = tab.page.locator('#line-numbers .faulty');
    expect(await number.innerText()).toBe('120');
    expect((await number.boundingBox())!.y - (await editor.boundingBox())!.y).toBeCloseTo(top, 0);

    await tab.page.keyboard.type('#');
    expect(await editor.inputValue()).toBe(problem.replace('x * y', '#x * y'));
  });

  test('the editor numbers its lines', async () => {
    await tab.type('minimize x\n\nx >= 1');
    expect(await tab.page.locator('#line-numbers div').allInnerTexts()).toEqual(['1', '2', '3']);
  });
}
