// MaxTime and signal, in phases that would each go on for a long while. How soon they end a solve
// is measured by the benchmark's `deadline` suite. Here a cap on processor time kills one that goes on.
import { describe, expect, test } from 'vitest';
import { runScript } from './problems.js';

const PRELUDE = `
  const { coneprogAsync, Solver, sparse } = require('coneprog');
  const { Random } = require('#models/random');
  const random = new Random(1);
  const list = (length, entry) => Float64Array.from({ length }, (_, k) => entry(k));
  /** Equalities whose k-th entry is in row rowOf(k), with four in each column. */
  const program = (rows, rowOf) => ({
    f: list(2 * rows, () => random.normal()),
    Aeq: sparse(list(8 * rows, rowOf), list(8 * rows, (k) => k >> 2), list(8 * rows, () => random.normal()), rows, 2 * rows),
    beq: list(rows, () => 0),
    lb: list(2 * rows, () => -1),
    ub: list(2 * rows, () => 1),
  });
  const scattered = (rows) => program(rows, () => random.index(rows));
  const banded = (rows) => program(rows, (k) => ((k >> 3) + (k & 3)) % rows);
`;

function endingOf(cap: number, problem: string, options: string, prepare = ''): Promise<string> {
  const script = `${PRELUDE} ${prepare}
    coneprogAsync({ ...${problem}, options: { Display: 'off', Threads: 1, MaxMemory: 4e9, ${options} } }).then(
      ({ output }) => console.log(output.message),
      (error) => console.log(error.message),
    );`;
  return runScript(script, ['/bin/sh', '-c', `ulimit -t ${cap} && exec "$@"`, 'sh']);
}

// Many of these leave METIS or CHOLMOD by an exception, which each platform passes in its own way.
test('a Solver that is stopped at any moment then gives the same bits', async () => {
  const script = `${PRELUDE}
    const problem = { ...scattered(2000), options: { Display: 'off', LinearSolver: 'normal', MaxIterations: 0 } };
    const whole = new Solver(problem).solve();
    const areSame = list(12, (k) => {
      const solver = new Solver(problem);
      solver.solve({ options: { MaxTime: (whole.output.time * k) / 12 } });
      return solver.solve().x.join() === whole.x.join();
    });
    console.log(areSame.join(''));`;
  expect(await runScript(script)).toBe('1'.repeat(12));
});

describe.runIf(process.platform === 'linux').concurrent('a solve ends', () => {
  test('at MaxTime while ordering', async () => {
    // A fast machine may get far enough to find that the factor is too large.
    expect(await endingOf(7, 'scattered(60000)', "MaxTime: 4, LinearSolver: 'normal'")).toMatch(
      /MaxTime|allowed/,
    );
  });

  test('on a signal while factoring', async () => {
    const abortOnceFilled = `
      const controller = new AbortController();
      const isFilled = () => process.memoryUsage.rss() > 8 * 14000 ** 2;
      setInterval(() => isFilled() && setTimeout(() => controller.abort(), 700).unref(), 50).unref();`;
    const options = `LinearSolver: 'normal-dense', signal: controller.signal`;
    expect(await endingOf(12, 'banded(14000)', options, abortOnceFilled)).toMatch(/aborted/);
  });
});
