import { type Case, modelCase } from '../cases.js';
import { runJob } from '../processes.js';
import type { Settings } from '../settings.js';
import { fixed, startTable } from '../table.js';

/** The scan's factor takes flops as the square of its cells, so this makes one take seconds. */
const GROWTH = 8;
const LIMITS = [0.5, 2, 5];
const SOLVERS = ['auto', 'augmented', 'prodchol', 'schur'] as const;

export function deadline({ scale, seconds }: Settings): void {
  for (const which of [modelCase('scan', GROWTH * scale), modelCase('scattered', scale)])
    timeLimits(which, scale, seconds);
}

function timeLimits(which: Case, scale: number, seconds: number): void {
  const printRow = startTable(`How long the native solve of ${which.name} runs under MaxTime`, [
    ['step solver', -11],
    ['MaxTime', 7],
    ['seconds', 8],
    ['iterations', 10],
    ['outcome', -1],
  ]);
  for (const LinearSolver of SOLVERS) {
    for (const MaxTime of LIMITS.map((limit) => limit * scale)) {
      const run = runJob({ case: which, options: { LinearSolver, MaxTime } }, seconds);
      const figures = [fixed(MaxTime, 3), fixed(run.timings?.time, 3), fixed(run.iterations, 0)];
      printRow(LinearSolver, ...figures, run.outcome);
    }
  }
}
