// A process that may start no more threads, as in a container at its limit of tasks.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { runScript } from './problems.js';

const canLimit = process.platform === 'linux' && spawnSync('prlimit', ['--version']).status === 0;

/** Root is exempt from the limit, so the script gives that up. */
const PRELUDE = `
  const { execFileSync } = require('node:child_process');
  const { coneprog, coneprogAsync, Solver } = require('coneprog');
  const { denoising } = require('#models/index');
  const problem = { ...denoising(60).problem, options: { Display: 'off' } };
  const alone = { ...problem, options: { Display: 'off', Threads: 1 } };
  const expected = [coneprog(alone), new Solver(alone).solve()].map(({ x }) => x.join());
  const warnings = [];
  process.removeAllListeners('warning').on('warning', ({ code }) => warnings.push(code));
  function forbidThreads() {
    execFileSync('prlimit', ['--nproc=1', '--pid', String(process.pid)]);
    if (process.getuid() === 0) process.setuid(65534);
  }
  async function solveMany() {
    const solver = new Solver(problem);
    const results = await Promise.all([
      coneprogAsync(problem), coneprogAsync(problem), solver.solveAsync(), solver.solveAsync(), coneprog(problem),
    ]);
    await new Promise(setImmediate);
    console.log(JSON.stringify([results.filter(({ x }) => expected.includes(x.join())).length, ...warnings]));
  }
`;

describe.runIf(canLimit)("at the process's limit of threads", () => {
  test('solves take turns on those that there are', async () => {
    const script = `${PRELUDE} coneprogAsync(alone).then(forbidThreads).then(solveMany);`;
    expect(JSON.parse(await runScript(script))).toEqual([5]);
  });

  test('with none at all, they run on the calling thread, and that is said once', async () => {
    const script = `${PRELUDE} forbidThreads(); solveMany();`;
    expect(JSON.parse(await runScript(script))).toEqual([5, 'CONEPROG_NO_THREAD']);
  });
});
