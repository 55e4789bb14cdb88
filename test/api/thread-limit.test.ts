// A process that may start no more threads, as in a container at its limit of tasks.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { runScript } from './problems.js';

const canLimit = process.platform === 'linux' && spawnSync('prlimit', ['--version']).status === 0;

/** Root is exempt from the limit, so the script gives that up. */
const PRELUDE = `
  const { execFileSync, spawn } = require('node:child_process');
  const { coneprog, coneprogAsync, Solver } = require('coneprog');
  const { denoising } = require('#models/index');
  const problem = { ...denoising(60).problem, options: { Display: 'off' } };
  const alone = { ...problem, options: { Display: 'off', Threads: 1 } };
  const expected = [coneprog(alone), new Solver(alone).solve()].map(({ x }) => x.join());
  const NOBODY = 65534;
  const warnings = [];
  process.removeAllListeners('warning').on('warning', ({ code }) => warnings.push(code));
  function forbidThreads() {
    execFileSync('prlimit', ['--nproc=1:', '--pid', String(process.pid)]);
    if (process.getuid() === 0) process.setuid(NOBODY);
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

  test('with none at all, a solve with a signal waits until that fires', async () => {
    const script = `${PRELUDE} forbidThreads();
      const controller = new AbortController();
      setTimeout(() => controller.abort('aborted'), 200);
      const options = { Display: 'off', signal: controller.signal };
      const solver = new Solver({ ...problem, options });
      Promise.allSettled([coneprogAsync({ ...problem, options }), solver.solveAsync()])
        .then((endings) => console.log(endings.map(({ reason }) => reason).join()));`;
    expect(await runScript(script)).toBe('aborted,aborted');
  });

  test('such a solve goes on once a thread may start', async () => {
    const script = `${PRELUDE}
      const lift = 'read line; prlimit --nproc=$(ulimit -Hu): --pid ' + process.pid;
      const lifter = spawn('bash', ['-c', lift], { uid: process.getuid() || NOBODY, cwd: '/' });
      forbidThreads();
      const options = { Display: 'off', signal: new AbortController().signal };
      coneprogAsync({ ...problem, options }).then(({ exitflag }) => console.log(exitflag + ' ' + warnings));
      lifter.stdin.end();`;
    expect(await runScript(script)).toBe('1 CONEPROG_NO_THREAD');
  });
});
