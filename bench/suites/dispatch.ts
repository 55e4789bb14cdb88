// A year of dispatch on axes: the time to build it beside CVXPY's, and to explain and repair one impossible hour.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { axis, diff, Model, sum } from 'coneprog/model';
import { installPeers, runPython } from '../peers.js';
import type { Settings } from '../settings.js';
import { fixed, startTable } from '../table.js';

const UNITS = 100;
const HOURS = 8760;
/** Both sides build the model this often, and keep the fastest time. */
const BUILDS = 3;
/** The impossible hour's demand is this many MW above all the capacity. */
const SHORTFALL = 37;
const AGREEMENT = 1e-5;

interface Year {
  capacity: number[];
  cost: number[];
  ramp: number[];
  demand: number[];
}

function yearOf(hours: number): Year {
  const capacity = Array.from({ length: UNITS }, (_, u) => 100 + ((37 * u) % 200));
  const total = capacity.reduce((a, b) => a + b);
  const share = (h: number): number =>
    0.7 + 0.15 * Math.sin((h * Math.PI) / 12) + 0.05 * Math.sin(h / 700);
  return {
    capacity,
    cost: capacity.map((_, u) => 10 + ((53 * u) % 70) + u / UNITS),
    ramp: capacity.map((most) => 0.4 * most),
    demand: Array.from({ length: hours }, (_, h) => total * share(h)),
  };
}

function modelOf({ capacity, cost, ramp, demand }: Year): Model {
  const unit = axis(
    'unit',
    capacity.map((_, u) => `unit${u}`),
  );
  const hour = axis('hour', demand.length);
  const model = new Model();
  const power = model.variable('power', [unit, hour], { lb: 0, ub: unit.of(capacity) });
  const step = diff(power, hour);
  model.constrain('balance', sum(power, unit).eq(hour.of(demand)));
  model.constrain('up', step.le(unit.of(ramp)));
  model.constrain('down', step.ge(unit.of(ramp).negated()));
  model.minimize(sum(power.times(unit.of(cost))));
  return model;
}

async function timed<T>(work: () => T | Promise<T>): Promise<[T, number]> {
  const start = performance.now();
  return [await work(), (performance.now() - start) / 1000];
}

export async function dispatch({ scale, peers }: Settings): Promise<void> {
  const year = yearOf(Math.max(24, Math.ceil(scale * HOURS)));
  const printRow = startTable(
    `A dispatch of ${UNITS} units over ${year.demand.length} hours, with ramps.`,
    [
      ['step', -26],
      ['seconds', 8],
      ['outcome', -1],
    ],
  );
  let ours = Infinity;
  for (let build = 0; build < BUILDS; build++)
    ours = Math.min(ours, (await timed(() => void modelOf(year).toProblem()))[1]);
  printRow('build', fixed(ours, 2), '');
  if (peers.length > 0) {
    installPeers();
    const theirs = Number(
      runPython('peers/dispatch.py', JSON.stringify({ ...year, repeats: BUILDS })),
    );
    printRow('build in CVXPY', fixed(theirs, 2), `${fixed(theirs / ours, 1)} times as long`);
  }

  const impossible = Math.floor(year.demand.length / 2);
  const demand = year.demand.with(impossible, year.capacity.reduce((a, b) => a + b) + SHORTFALL);
  const model = modelOf({ ...year, demand });
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const [feasible, solving] = await timed(() => modelOf(year).solveAsync({ Display: 'off' }));
  delay.disable();
  printRow(
    'solveAsync',
    fixed(solving, 2),
    `flag ${feasible.exitflag}; the event loop waited up to ${fixed(delay.max / 1e6, 0)} ms`,
  );

  const [refused, refusing] = await timed(() => model.solveAsync({ Display: 'off' }));
  printRow(
    'with an impossible hour',
    fixed(refusing, 2),
    `flag ${refused.exitflag}, with ${refused.conflicts.length} conflicts`,
  );

  const [found, searching] = await timed(() => model.findConflict());
  const isOfThatHour =
    found?.irreducible === true &&
    found.conflicts.every(({ labels }) => labels?.at(-1) === impossible);
  printRow(
    'findConflict',
    fixed(searching, 2),
    `${found?.conflicts.length} conflicts, ${isOfThatHour ? 'irreducible and all' : 'NOT all'} of that hour`,
  );

  const [{ exitflag, violations }, repairing] = await timed(() =>
    model.repair(null, { Display: 'off' }),
  );
  const listed = violations.map(
    ({ name, labels, amount }) => `${name}[${labels?.join()}] by ${amount.toFixed(6)}`,
  );
  printRow('repair', fixed(repairing, 2), `flag ${exitflag}: ${listed.slice(0, 2).join(', ')}`);
  const isPlanted =
    violations.length === 1 && Math.abs(violations[0].amount / SHORTFALL - 1) <= AGREEMENT;
  if (!isOfThatHour || exitflag !== 1 || !isPlanted) process.exitCode = 1;
}
