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

  return { url, post, solve };
}

export function area(polygon: number[][]) {
  const crossProducts = polygon.map(([x, y], index) => {
    const [nextX, nextY] = polygon[(index + 1) % polygon.length];
    return x * nextY - y * nextX;
  });
  return Math.abs(crossProducts.reduce((sum, term) => sum + term, 0)) / 2;
}
