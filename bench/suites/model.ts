// The modelling layer: its answers and its speed beside CVXPY's, and its speed in a plain loop.
import { Model, norm, sum } from 'coneprog/model';
import { fields } from '../fields.js';
import { installPeers, runPython } from '../peers.js';
import { runJob } from '../processes.js';
import type { Settings } from '../settings.js';
import { fixed, megabytes, nameColumn, startTable } from '../table.js';

/** Both sides build each model this often, and keep the fastest time. */
const BUILDS = 10;
const AGREEMENT = 1e-5;
const LOOP_CONES = 100_000;

/** The shortest path through a row of gates, with one constraint for each step. */
export function conesInALoop(count: number): Model {
  const model = new Model();
  const y = model.variable('y', count + 1);
  const length = model.variable('length', count);
  for (let k = 0; k < count; k++)
    model.constrain(norm([y.at(k + 1).minus(y.at(k)), 1]).le(length.at(k)));
  model.minimize(sum(length));
  return model;
}

function besideCvxpy({ peers }: Settings): void {
  const models = fields();
  let theirs: { objective: number; seconds: number }[] = [];
  if (peers.length > 0) {
    installPeers();
    const request = { data: models.map(({ data }) => data), repeats: BUILDS };
    theirs = JSON.parse(runPython('peers/fields.py', JSON.stringify(request))) as typeof theirs;
  }
  const printRow = startTable(
    `From the data to the solver's input, in ms: the fastest of ${BUILDS} builds.`,
    [
      nameColumn(models),
      ['ours', 7],
      ['CVXPY', 7],
      ['ratio', 6],
      ['objective', 14],
      ['difference', 10],
    ],
  );
  let logarithms = 0;
  models.forEach((field, k) => {
    let seconds = Infinity;
    for (let build = 0; build < BUILDS; build++) {
      const start = performance.now();
      field.build().toProblem();
      seconds = Math.min(seconds, (performance.now() - start) / 1000);
    }
    const { exitflag, fval } = field.build().solve({ Display: 'off' });
    const peer = theirs.at(k) ?? { objective: NaN, seconds: NaN };
    const difference =
      Math.abs((fval ?? Infinity) - peer.objective) / Math.max(1, Math.abs(peer.objective));
    if (exitflag !== 1 || difference > AGREEMENT) process.exitCode = 1;
    logarithms += Math.log(peer.seconds / seconds);
    const times = [
      fixed(1000 * seconds, 2),
      fixed(1000 * peer.seconds, 2),
      fixed(peer.seconds / seconds, 1),
    ];
    const objective = exitflag === 1 ? fval.toExponential(6) : `flag ${exitflag}`;
    printRow(
      field.name,
      ...times,
      objective,
      Number.isNaN(difference) ? '-' : difference.toExponential(0),
    );
  });
  if (theirs.length > 0)
    console.log(`Geometric mean of the ratios: ${fixed(Math.exp(logarithms / models.length), 1)}`);
}

export function model(settings: Settings): void {
  besideCvxpy(settings);
  const printRow = startTable(
    'Small cones added in a loop, up to the plain problem, in a fresh process.',
    [
      ['cones', 9],
      ['seconds', 8],
      ['peak MB', 7],
      ['outcome', -1],
    ],
  );
  for (const factor of [1, 10]) {
    const cones = Math.ceil(factor * settings.scale * LOOP_CONES);
    const { seconds, peakBytes, outcome } = runJob({ cones }, settings.seconds);
    printRow(String(cones), fixed(seconds, 3), megabytes(peakBytes), outcome);
  }
}
