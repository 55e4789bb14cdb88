// What the package does to the process around it: threads, exits and memory.
import { writeProblem } from 'coneprog';
import { beforeAll, describe, expect, test } from 'vitest';
import { robustPlan } from '../../examples/models/robustPlan.js';
import { scratchFolder } from '../files/samples.js';
import { runScript } from './problems.js';

const PLAN = scratchFolder().path('plan.json');
beforeAll(() => writeProblem(PLAN, robustPlan(200, 10, 100).problem));

const PRELUDE = `
  const { Worker, parentPort } = require('node:worker_threads');
  const { coneprog, coneprogAsync, readProblem, Solver } = require('coneprog');
  const { denoising } = require('#models/index');
  const options = { Display: 'off' };
  const disc = { f: [-3, -4], socConstraints: { A: [[1, 0], [0, 1]], gamma: -1 }, options };
`;

const inWorker = (script: string) =>
  `new Worker(${JSON.stringify(PRELUDE + script)}, { eval: true })`;

/** Each keeps solving for ever, and calls `started()` once it is under way. */
const BUSY = {
  'a blocking solve': `
    const { problem } = denoising(60);
    started();
    for (;;) coneprog({ ...problem, options });`,
  'a blocking solve that calls back': `
    for (;;) coneprog({ ...disc, options: { ...options, OutputFcn: started } });`,
  'running and waiting solves': `
    readProblem(${JSON.stringify(PLAN)}).then((problem) => {
      const solve = () => coneprogAsync({ ...problem, options }).then(solve, solve);
      for (let k = 0; k < 8; k++) solve();
      coneprogAsync(disc).then(started);
    });`,
  'solves that call back': `
    const solver = new Solver({ ...denoising(30).problem, options });
    const watched = { options: { ...options, OutputFcn: started } };
    const solve = () => Promise.all([solver.solveAsync(watched), coneprogAsync({ ...disc, ...watched })]).then(solve);
    solve();`,
};

describe('worker threads', () => {
  test('many load the addon at once, and get the same bits as the main thread', async () => {
    const solveAll = `
      const { problem } = denoising(20);
      const solved = Promise.all([coneprogAsync({ ...problem, options }), coneprog({ ...problem, options })])
        .then((results) => results.map(({ x }) => x.join()));`;
    const output = await runScript(`${PRELUDE}
      const replies = Array.from({ length: 6 }, () => new Promise((resolve) =>
        ${inWorker(`${solveAll} solved.then((answers) => parentPort.postMessage(answers));`)}.on('message', resolve)));
      Promise.all(replies).then(async (fromWorkers) => {
        ${solveAll}
        const answers = [...fromWorkers, await solved].flat();
        console.log(answers.length, new Set(answers).size);
      });`);
    expect(output).toBe('14 1');
  });

  test.each(Object.entries(BUSY))('terminate() during %s', async (_name, busy) => {
    const output = await runScript(`${PRELUDE}
      (async () => {
        for (const delay of [0, 3, 20, 60]) {
          const worker = ${inWorker(`const started = () => parentPort.postMessage(0); ${busy}`)};
          await new Promise((resolve) => worker.once('message', () => setTimeout(resolve, delay)));
          await worker.terminate();
        }
        console.log((await coneprogAsync(disc)).fval.toFixed(3));
      })();`);
    expect(output).toBe('-5.000');
  });
});

describe('process.exit()', () => {
  test.each(Object.entries(BUSY).slice(1))('during %s', async (_name, busy) => {
    const started = `const started = () => { console.log('leaving'); process.exit(); };`;
    expect(await runScript(PRELUDE + started + busy)).toBe('leaving');
  });

  test("from an earlier 'exit' listener, which skips all later ones", async () => {
    // The exit comes while both solves are in a long dense factorisation.
    const leaveAfter = (delay: number) =>
      runScript(`${PRELUDE}
      process.on('exit', () => process.exit());
      const ones = new Float64Array(2500).fill(1);
      const i = Int32Array.from({ length: 5000 }, (_, k) => k >> 1);
      const Aineq = { rows: 2500, cols: 2500, i, j: i.map((row, k) => (row + (k & 1)) % 2500), v: 1 };
      const leave = () => { console.log('leaving'); process.exit(); };
      const watched = { ...options, LinearSolver: 'normal-dense', OutputFcn: () => setTimeout(leave, ${delay}) };
      for (let k = 0; k < 2; k++)
        coneprogAsync({ f: ones.map(() => -1), Aineq, bineq: ones, lb: ones.map(() => 0), options: watched });`);
    for (const delay of [10, 20, 40]) expect(await leaveAfter(delay)).toBe('leaving');
  });

  test.each(Object.entries(BUSY))('while a worker is in %s', async (_name, busy) => {
    const output = await runScript(`${PRELUDE}
      ${inWorker(`const started = () => parentPort.postMessage(0); ${busy}`)}
        .once('message', () => setTimeout(() => { console.log('leaving'); process.exit(); }, 20));`);
    expect(output).toBe('leaving');
  });

  test.each(Object.entries(BUSY).slice(1))('in a worker, during %s', async (_name, busy) => {
    const worker = inWorker(`const started = () => process.exit(7); ${busy}`);
    expect(
      await runScript(`${PRELUDE} ${worker}.on('exit', (code) => console.log(String(code)));`),
    ).toBe('7');
  });
});

test('a pending solve keeps the process alive, and an idle package does not', async () => {
  const output = await runScript(`${PRELUDE}
    const listeners = process.listenerCount('exit');
    globalThis.solver = new Solver(disc);
    solver.solveAsync().then(({ fval }) => {
      console.log(fval.toFixed(3), process.listenerCount('exit') - listeners);
    });`);
  expect(output).toBe('-5.000 0');
});

test('resident memory is flat over 100,000 small solves, however they end', async () => {
  const script = `${PRELUDE}
    const having = (more) => ({ ...disc, options: { ...options, ...more } });
    const throwing = having({ OutputFcn() { throw 0; } });
    const abortedAfter = (start) => () => {
      const controller = new AbortController();
      return start(controller.signal, () => controller.abort(0));
    };
    const ways = [
      () => coneprog(disc),
      () => coneprogAsync(disc),
      () => coneprog({ ...disc, lb: [2, 2] }),
      () => coneprog(throwing),
      () => coneprogAsync(throwing),
      () => coneprog(having({ MaxMemory: 1 })),
      () => coneprogAsync(having({ MaxMemory: 1 })),
      () => new Solver(disc).solve(),
      abortedAfter((signal, OutputFcn) => coneprogAsync(having({ signal, OutputFcn }))),
      abortedAfter((signal, abort) => [coneprogAsync(having({ signal })), abort()][0]),
    ];
    async function residentAfter(solves) {
      const batch = Array(10).fill(ways).flat();
      for (let done = 0; done < solves; done += batch.length) {
        await Promise.allSettled(batch.map(async (way) => way()));
        if (done % 5000 === 0) gc();
      }
      return process.memoryUsage.rss();
    }
    (async () => {
      const warm = await residentAfter(30000);
      console.log(String(((await residentAfter(100000)) - warm) / 100000));
    })();`;
  // Left to itself, V8 doubles its young generation at some point, which looks like a leak of 16 MB.
  const env = { ...process.env, NODE_OPTIONS: '--max-semi-space-size=2' };
  const output = await runScript(script, [], env);
  // The least that any of these could leak is the native record of a problem, of several hundred bytes.
  expect(Number(output)).toBeLessThan(60);
}, 600_000);
