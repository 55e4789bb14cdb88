import { execFileSync } from 'node:child_process';
import { pathTo } from '../processes.js';
import { median } from '../service/support.js';
import type { Settings } from '../settings.js';
import { fixed, startTable } from '../table.js';

const PROCESSES = 21;
const LOADERS = { require: `require('coneprog')`, import: `await import('coneprog')` };

/** Plain JavaScript, since a loader of TypeScript would warm up Node's own code. */
const program = (load: string): string => `(async () => {
  const marks = [performance.now()];
  const { coneprog } = ${load};
  marks.push(performance.now());
  const problem = {
    H: [[4, 1, 0], [1, 2, 0], [0, 0, 1]], f: [-1, -2, 1], Aeq: [[1, 1, 1]], beq: [1], lb: [0, 0, 0],
    options: { Display: 'off' },
  };
  const { output } = coneprog(problem);
  marks.push(performance.now());
  coneprog(problem);
  marks.push(performance.now());
  const [loading, first, second] = marks.slice(1).map((mark, k) => mark - marks[k]);
  console.log(JSON.stringify([loading, first, 1000 * output.time, second]));
})()`;

function timeProcess(load: string): number[] {
  const options = { cwd: pathTo('..'), encoding: 'utf8' } as const;
  return JSON.parse(execFileSync(process.execPath, ['-e', program(load)], options)) as number[];
}

/** What a script that solves one small quadratic program pays. */
export function first({ scale }: Settings): void {
  const count = Math.ceil(PROCESSES * scale);
  const printRow = startTable(`Milliseconds in a new process (median of ${count})`, [
    ['by', -7],
    ['loading', 7],
    ['first solve', 11],
    ['of it native', 12],
    ['second solve', 12],
  ]);
  for (const [name, load] of Object.entries(LOADERS)) {
    const runs = Array.from({ length: count }, () => timeProcess(load));
    printRow(name, ...runs[0].map((_, k) => fixed(median(runs.map((run) => run[k])), 2)));
  }
}
