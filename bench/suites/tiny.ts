import { coneprog, type Result, secondordercone, Solver, writeProblem } from 'coneprog';
import { mkdirSync } from 'node:fs';
import type { Measurement } from '../measurement.js';
import { installPeers, measurePeers } from '../peers.js';
import { fastest, pathTo } from '../processes.js';
import type { Settings } from '../settings.js';
import { fixed, startTable } from '../table.js';

const CALLS = 10_000;

function meanOfLoop(solve: () => Result, calls: number): Measurement {
  const { exitflag, fval, output } = solve();
  const start = performance.now();
  for (let call = 0; call < calls; call++) solve();
  const seconds = (performance.now() - start) / 1000 / calls;
  const outcome = exitflag === 1 ? 'optimal' : `flag ${exitflag}`;
  return { outcome, objective: fval, seconds, iterations: output.iterations };
}

/** One cone and two bounds on three variables, solved in a tight loop. */
export async function tiny(settings: Settings): Promise<void> {
  const calls = Math.ceil(CALLS * settings.scale);
  const f = [-1, -2, 0];
  const cone = secondordercone(
    [
      [1, 0, 0],
      [0, 0.5, 0],
      [0, 0, 0],
    ],
    [0, 0, 0],
    [0, 0, 1],
    0,
  );
  const lb = [-Infinity, -Infinity, 0];
  const ub = [Infinity, Infinity, 2];
  const options = { Display: 'off' } as const;
  const problem = { f, socConstraints: cone, lb, ub };
  const solver = new Solver({ ...problem, options });
  // The Solver is given its costs anew in each call, and no start.
  const ways = {
    coneprog: (): Result => coneprog(f, cone, [], [], [], [], lb, ub, options),
    Solver: (): Result => solver.solve({ f }),
  };
  const ours = Object.values(ways).map((solve) =>
    fastest(settings.repeats, () => meanOfLoop(solve, calls)),
  );
  solver.dispose();

  if (settings.peers.length > 0) installPeers();
  mkdirSync(pathTo('../build'), { recursive: true });
  const file = pathTo('../build/bench-tiny.json');
  await writeProblem(file, problem);
  const theirs = measurePeers({ name: 'tiny', file }, settings, `--calls=${calls}`);

  const printRow = startTable(
    `A tiny problem, ${calls} times: from Node, and the peers from Python`,
    [
      ['solver', -13],
      ['µs per call', 11],
      ['iterations', 10],
      ['objective', 10],
      ['outcome', -1],
    ],
  );
  const names = [...Object.keys(ways), ...settings.peers];
  [...ours, ...theirs].forEach(({ seconds = NaN, iterations, objective, outcome }, i) => {
    printRow(names[i], fixed(1e6 * seconds, 1), fixed(iterations, 0), fixed(objective, 5), outcome);
  });
}
