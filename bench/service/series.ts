// Series of nearly equal problems, as control loops, sweeps and rolling plans give them.
import { coneprog, type Problem, sparse } from 'coneprog';
import type { ModelProblem } from 'coneprog/model';
import { landing, portfolio, powerGrid } from '#models/index';
import { Random } from '#models/random';
import { optimum } from './support.js';

export const STEPS = 50;
const QUIET = { Display: 'off' } as const;
const DRIFT = 0.01;
const [LEAST_AVERSION, MOST_AVERSION] = [0.05, 20];

// The controller's plant is a row of unit masses, joined to each other and to two walls by unit springs.
const MASSES = 6;
const STATES = 2 * MASSES;
const STAGE = STATES + MASSES;
const HORIZON = 30;
const PERIOD = 0.2;
const MOST_FORCE = 0.5;
const MOST_DISPLACEMENT = 4;
const FORCE_WEIGHT = 0.1;
const DISTURBANCE = 0.02;

export interface Series {
  name: string;
  problem: Problem;
  changes: Partial<Problem>[];
  /** Each step's `beq`, where nothing else changes and there are no cones, so that PIQP can follow. */
  rightSides?: Float64Array[];
}

/** Each cost goes 1% up or down, at random, in each step. */
function driftingCosts(name: string, problem: ModelProblem): Series {
  const random = new Random(0);
  let f = Float64Array.from(problem.f);
  const changes = Array.from({ length: STEPS }, () => {
    f = f.map((cost) => cost * (1 + DRIFT * Math.sign(random.uniform(-1, 1))));
    return { f };
  });
  return { name, problem: { ...problem, options: QUIET }, changes };
}

function frontier(): Series {
  const model = portfolio(3000, 30);
  const changes = Array.from({ length: STEPS }, (_, k) =>
    model.withAversion(LEAST_AVERSION * (MOST_AVERSION / LEAST_AVERSION) ** (k / (STEPS - 1))),
  );
  return { name: 'frontier sweep', problem: { ...model.problem, options: QUIET }, changes };
}

/** Each stage holds the positions, the velocities and the forces. The first rows fix the first state. */
function plant(): Problem {
  const n = (HORIZON + 1) * STAGE;
  const [i, j, v]: number[][] = [[], [], []];
  let rows = 0;
  const addRow = (...terms: (readonly [number, number])[]): void => {
    for (const [column, value] of terms) {
      i.push(rows);
      j.push(column);
      v.push(value);
    }
    rows++;
  };
  for (let state = 0; state < STATES; state++) addRow([state, 1]);
  for (let stage = 0; stage < HORIZON; stage++) {
    for (let mass = 0; mass < MASSES; mass++) {
      const position = stage * STAGE + mass;
      const [velocity, force] = [position + MASSES, position + STATES];
      const neighbours = [-1, 1].filter((side) => mass + side >= 0 && mass + side < MASSES);
      const pulls = neighbours.map((side) => [position + side, PERIOD] as const);
      addRow(
        [velocity + STAGE, -1],
        [velocity, 1],
        [force, PERIOD],
        [position, -2 * PERIOD],
        ...pulls,
      );
      addRow([position + STAGE, -1], [position, 1], [velocity + STAGE, PERIOD]);
    }
  }
  const all = Array.from({ length: n }, (_, k) => k);
  const byKind = (...values: number[]): number[] =>
    all.map((k) => values[Math.floor((k % STAGE) / MASSES)]);
  const ub = byKind(MOST_DISPLACEMENT, Infinity, MOST_FORCE);
  return {
    H: sparse(all, all, byKind(1, 1, FORCE_WEIGHT), n, n),
    f: new Float64Array(n),
    Aeq: sparse(i, j, v, rows, n),
    beq: new Float64Array(rows),
    lb: ub.map((limit) => -limit),
    ub,
    options: QUIET,
  };
}

/** Brings the masses to rest: applies the first forces of its plan, is disturbed, and plans again. */
function controller(): Series {
  const random = new Random(0);
  const problem = plant();
  let state = Array.from({ length: STATES }, (_, k) => (k < MASSES ? random.uniform(-2, 2) : 0));
  const changes = Array.from({ length: STEPS }, () => {
    const beq = new Float64Array((HORIZON + 1) * STATES);
    beq.set(state);
    const { x } = optimum(coneprog({ ...problem, beq }));
    state = Array.from(
      x.subarray(STAGE, STAGE + STATES),
      (value) => value + random.normal(DISTURBANCE),
    );
    return { beq };
  });
  return { name: 'controller, H', problem, changes, rightSides: changes.map(({ beq }) => beq) };
}

export function allSeries(): Series[] {
  return [
    driftingCosts('landing-50', landing(50).problem),
    driftingCosts('portfolio-500', portfolio(500, 20).problem),
    driftingCosts('grid-5000', powerGrid(5000).problem),
    controller(),
    frontier(),
  ];
}
