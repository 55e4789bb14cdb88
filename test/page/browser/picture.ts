import { expect, test } from 'vitest';
import { area, SLOW_TO_DRAW } from '../client.js';
import type { Tab } from './tab.js';

export function picture(tab: Tab) {
  /** The share of its bounding box that the drawn region fills. */
  async function region() {
    await tab.drawn();
    const drawn = tab.page.locator('#picture .region');
    expect(await drawn.isVisible(), 'a region is drawn').toBe(true);
    const points = (await drawn.getAttribute('points'))!.split(' ');
    const corners = points.map((point) => point.split(',').map(Number));
    const [width, height] = [0, 1].map((axis) => {
      const along = corners.map((corner) => corner[axis]);
      return Math.max(...along) - Math.min(...along);
    });
    return area(corners) / (width * height);
  }

  test('draws the region of squares and of abs, and names the boundary that is pointed at', async () => {
    await tab.run('maximize x + 2y\ndisc: x^2 + y^2 <= 1');
    expect(await region()).toBeCloseTo(Math.PI / 4, 2);
    const box = (await tab.page.locator('#picture .region').boundingBox())!;
    await tab.page.mouse.move(box.x + 3, box.y + box.height / 2);
    expect(await tab.text('#picture li.lit')).toBe('disc');

    await tab.run('minimize norm(x - 3, y) + abs(y)\nabs(x) + abs(y) <= 1\nlid: y <= 5');
    expect(await region()).toBeCloseTo(1 / 2, 2);
    expect(await tab.page.locator('#picture .constraint').allTextContents()).toEqual([
      'abs(x) + abs(y) ≤ 1',
      'lid',
    ]);
  });

  test('a verdict does not wait for its picture, which the next run cancels', async () => {
    expect(await tab.run(SLOW_TO_DRAW)).toBe('Optimal solution found');
    expect(await tab.text('#picture')).toBe('Drawing…');
    const cancelled = tab.page.waitForEvent('requestfailed');
    await tab.run('maximize x\nabs(x) + abs(y) <= 1');
    expect((await cancelled).postData()).toBe(SLOW_TO_DRAW);
    expect(await region()).toBeCloseTo(1 / 2, 2);
  });

  test('axis labels are whole, apart and distinct at any size', async () => {
    await tab.open();
    await tab.page.setViewportSize({ width: 400, height: 800 });
    for (const disc of [
      'norm(x, y) <= 300000',
      'norm(x, y) <= 4e8',
      'norm(x, y) <= 0.00025',
      'norm(x - 1e6, y + 2e7) <= 1',
    ]) {
      await tab.run(`maximize x + y\n${disc}`);
      await tab.drawn();
      const { labels, clipped, overlapping } = await tab.page
        .locator('#picture > svg')
        .evaluate((svg) => {
          const frame = svg.getBoundingClientRect();
          const labels = [...svg.querySelectorAll('text:not(.axis)')].map((label) => ({
            text: label.textContent,
            isAcross: label.getAttribute('text-anchor') === 'middle',
            box: label.getBoundingClientRect(),
          }));
          const meet = (a: DOMRect, b: DOMRect) =>
            a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
          return {
            labels: labels.map(({ text, isAcross }) => ({ text, isAcross })),
            clipped: labels
              .filter(({ box }) => box.left < frame.left || box.right > frame.right)
              .map(({ text }) => text),
            overlapping: labels
              .filter((one) => labels.some((other) => other !== one && meet(one.box, other.box)))
              .map(({ text }) => text),
          };
        });
      expect({ disc, clipped, overlapping }).toEqual({ disc, clipped: [], overlapping: [] });
      for (const axis of [true, false]) {
        const texts = labels.filter(({ isAcross }) => isAcross === axis).map(({ text }) => text);
        expect(texts.length, disc).toBeGreaterThan(1);
        expect(texts).toEqual([...new Set(texts)]);
      }
    }
  });
}
