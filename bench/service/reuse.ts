import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { coneprog, type Result, Solver, type Timings } from 'coneprog';
import { fixed, startTable } from '../table.js';
import { allSeries, type Series, STEPS } from './series.js';
import { median, optimum } from './support.js';

const ROUNDS = 3;

interface Run {
  seconds: number;
  analyses: number;
  iterations: number;
  objectives: number[];
}

function measure(solveAll: () => Result[]): Run {
  let [analyses, iterations] = [0, 0];
  const count = (message: unknown): void => {
    const timings = message as Timings;
    if (timings.analysis !== 0) analyses++;
    iterations += timings.iterations;
  };
  subscribe('coneprog:timings', count);
  const start = performance.now();
  const objectives = solveAll().map((result) => optimum(result).fval);
  const seconds = (performance.now() - start) / 1000;
  unsubscribe('coneprog:timings', count);
  return { seconds, analyses, iterations, objectives };
}

function solveAfresh({ problem, changes }: Series): Result[] {
  return changes.map((change) => coneprog({ ...problem, ...change }));
}

/** The making of the solver, and its first solve from no start, are part of the time. */
function solveFromLast({ problem, changes }: Series): Result[] {
  const solver = new Solver(problem);
  let start: Result | undefined;
  const results = changes.map((change) => (start = solver.solve({ ...change, start })));
  solver.dispose();
  return results;
}

export function reuse(): void {
  const title = `Fresh solves against a Solver with start, per solve of ${STEPS} (median of ${ROUNDS})`;
  const printRow = startTable(title, [
    ['series', -14],
    ['fresh, ms', 9],
    ['iterations', 10],
    ['Solver, ms', 10],
    ['iterations', 10],
    ['analyses in all', 15],
    ['speed-up', 8],
    ['fval differs by', 15],
  ]);
  for (const series of allSeries()) {
    const fresh: Run[] = [];
    const reused: Run[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      fresh.push(measure(() => solveAfresh(series)));
      reused.push(measure(() => solveFromLast(series)));
    }
    const [before, after] = [fresh, reused].map((runs) => median(runs.map((run) => run.seconds)));
    const differences = fresh[0].objectives.map(
      (fval, k) => Math.abs(fval - reused[0].objectives[k]) / Math.max(1, Math.abs(fval)),
    );
    printRow(
      series.name,
      fixed((1000 * before) / STEPS, 2),
      fixed(fresh[0].iterations / STEPS, 1),
      fixed((1000 * after) / STEPS, 2),
      fixed(reused[0].iterations / STEPS, 1),
      String(reused[0].analyses),
      fixed(before / after, 2),
      Math.max(...differences).toExponential(0),
    );
  }
}
