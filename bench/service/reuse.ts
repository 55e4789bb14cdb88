import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { mkdirSync, writeFileSync } from 'node:fs';
import { coneprog, type Result, Solver, type Timings, writeProblem } from 'coneprog';
import type { Measurement } from '../measurement.js';
import { installPeers, measurePeers } from '../peers.js';
import { pathTo } from '../processes.js';
import type { Settings } from '../settings.js';
import { failures, fixed, startTable } from '../table.js';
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

/** PIQP's own figure for an update and a solve, in the fastest round. Its set-up is not counted. */
async function measurePiqp(
  { name, problem, rightSides }: Series,
  settings?: Settings,
): Promise<Measurement | undefined> {
  if (!rightSides || !settings?.peers.includes('piqp')) return undefined;
  mkdirSync(pathTo('../build'), { recursive: true });
  const [file, steps] = ['json', 'beq'].map((kind) => pathTo(`../build/bench-series.${kind}`));
  await writeProblem(file, problem);
  writeFileSync(steps, Float64Array.from(rightSides.flatMap((beq) => [...beq])));
  const piqp = { ...settings, peers: ['piqp'], repeats: ROUNDS };
  return measurePeers({ name, file }, piqp, `--series=${steps}`)[0];
}

/** Without `settings`, no peer runs. */
export async function reuse(settings?: Settings): Promise<void> {
  if (settings?.peers.includes('piqp')) installPeers();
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
    ['PIQP, ms', 8],
    ['iterations', 10],
    ['', -1],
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
    const piqp = await measurePiqp(series, settings);
    printRow(
      series.name,
      fixed((1000 * before) / STEPS, 2),
      fixed(fresh[0].iterations / STEPS, 1),
      fixed((1000 * after) / STEPS, 2),
      fixed(reused[0].iterations / STEPS, 1),
      String(reused[0].analyses),
      fixed(before / after, 2),
      Math.max(...differences).toExponential(0),
      fixed(1000 * (piqp?.seconds ?? NaN), 2),
      fixed(piqp?.iterations, 1),
      piqp ? failures(piqp) : '',
    );
  }
}
