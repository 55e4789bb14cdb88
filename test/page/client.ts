// A server of the page for one test file, and the page's requests to it.
import { afterAll } from 'vitest';
import { startPage } from '../cli/command.js';

export async function pageServer() {
  const { url, stop } = await startPage('--port', '0');
  afterAll(stop);

  const post = (path: string, body?: string) =>
    fetch(`${url}api/${path}`, { method: 'POST', body });

  async function solve(text: string, options = {}) {
    const response = await post(
      `solve?kind=typed&name=problem&options=${JSON.stringify(options)}`,
      text,
    );
    const last = JSON.parse((await response.text()).trim().split('\n').at(-1)!);
    return last.report ?? last;
  }

  /** The picture that follows the verdict on typed text. */
  async function draw(text: string) {
    const response = await post('solve?kind=typed&name=problem&picture=later', text);
    return JSON.parse((await response.text()).trim().split('\n').at(-1)!).picture;
  }

  return { url, post, solve, draw };
}

/** In two variables, quick to solve, and seconds of work to draw. */
export const SLOW_TO_DRAW = `min x\n${Array.from({ length: 300 }, (_, k) => `(${k}x + y - ${k % 7})^2`).join(' + ')} <= 3000`;

export function area(polygon: number[][]) {
  const crossProducts = polygon.map(([x, y], index) => {
    const [nextX, nextY] = polygon[(index + 1) % polygon.length];
    return x * nextY - y * nextX;
  });
  return Math.abs(crossProducts.reduce((sum, term) => sum + term, 0)) / 2;
}
