// Infeasible problems built backwards from their repair, through the multipliers of both stages.
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import type { DenseProblem } from '../properties/planting.js';
import { dot, norm } from '../properties/verdict.js';

export const KINDS = ['ineqlin', 'eqlin', 'soc', 'lower', 'upper'] as const;
export type ByKind = Record<(typeof KINDS)[number], number[]>;

export interface PlantedRepair {
  problem: DenseProblem;
  weights: ByKind;
  violations: ByKind;
  /** The factor on each constraint: its violation grows by it, and its weight shrinks. */
  units: ByKind;
  x: number[];
}

export interface Recipe {
  cones?: boolean;
  quadratic?: boolean;
  /** Rows come in units from 1e-6 to 1e6. */
  units?: boolean;
  /** Separate conflicts have weights from 1e-3 to 1e6. */
  priorities?: boolean;
}

const VARIABLES = 14;
const CONFLICTS = 3;
const MEMBERS = 3;
const IDLE_CONSTRAINTS = 12;

/** A constraint at the planted x, where its excess is `excess` and has the gradient `normal`. */
interface Member {
  kind: 'ineqlin' | 'eqlin' | 'soc';
  normal: number[];
  excess: number;
  weight: number;
  /** In the second stage. */
  multiplier: number;
}

export function plantRepair(seed: number, recipe: Recipe): PlantedRepair {
  const random = new Random(seed);
  const n = VARIABLES;
  const vector = (length = n) => tabulate(length, () => random.normal());
  const anyKind = () => (['ineqlin', 'eqlin', 'soc'] as const)[random.index(recipe.cones ? 3 : 2)];
  const oneSided = () => (recipe.cones && random.index(2) ? 'soc' : 'ineqlin');
  const members: Member[] = [];

  // The normals of a conflict cancel. A member gives way only if its weight is its multiplier,
  // and where two do, only the objective decides how they share the violation.
  for (let conflict = 0; conflict < CONFLICTS; conflict++) {
    const priority = recipe.priorities ? random.logUniform(1e-3, 1e6) : 1;
    const shares = tabulate(MEMBERS, () => random.uniform(0.5, 2));
    const normals = tabulate(MEMBERS - 1, () => vector());
    normals.push(
      tabulate(
        n,
        (j) =>
          -dot(
            normals.map((row) => row[j]),
            shares,
          ) / shares[MEMBERS - 1],
      ),
    );
    const giving = 1 + random.index(2);
    normals.forEach((normal, k) => {
      const markup = k < giving ? 1 : random.index(4) ? random.uniform(1.2, 3) : Infinity;
      members.push({
        kind: anyKind(),
        normal,
        excess: k < giving ? random.uniform(0.1, 1) : 0,
        weight: priority * shares[k] * markup,
        multiplier: k < giving ? 0 : random.normal(),
      });
    });
  }
  // Without an H, it takes a constraint for each direction that the conflicts leave free.
  const active = recipe.quadratic ? 2 : n - CONFLICTS * (MEMBERS - 2);
  for (let k = 0; k < active + IDLE_CONSTRAINTS; k++) {
    members.push({
      kind: oneSided(),
      normal: vector(),
      excess: k < active ? 0 : -random.uniform(0.1, 2),
      weight: recipe.priorities ? random.logUniform(1e-3, 1e6) : random.uniform(0.5, 2),
      multiplier: k < active ? random.uniform(0.5, 2) : 0,
    });
  }

  const x = vector();
  const root = recipe.quadratic ? tabulate(n, () => vector()) : undefined;
  const H = root?.map((row, i) => root.map((other, j) => dot(row, other) / n + Number(i === j)));
  const f = tabulate(n, (j) => (H ? -dot(H[j], x) : 0));
  const lb = x.map((value) => (random.index(2) ? value - random.uniform(1, 5) : -Infinity));
  const ub = x.map((value) => (random.index(2) ? value + random.uniform(1, 5) : Infinity));
  const problem: DenseProblem = {
    f,
    H,
    socConstraints: [],
    Aineq: [],
    bineq: [],
    Aeq: [],
    beq: [],
    lb,
    ub,
  };
  const byKind = (bound: number): ByKind => ({
    ineqlin: [],
    eqlin: [],
    soc: [],
    lower: x.map(() => bound),
    upper: x.map(() => bound),
  });
  const [weights, violations, units] = [Infinity, 0, 1].map(byKind);

  for (const { kind, normal, excess, weight, multiplier } of members) {
    const unit = recipe.units ? random.logUniform(1e-6, 1e6) : 1;
    const scaled = (row: number[]) => row.map((value) => unit * value);
    normal.forEach((value, j) => (f[j] -= multiplier * value));
    weights[kind].push(weight / unit);
    violations[kind].push(Math.max(0, excess) * unit);
    units[kind].push(unit);
    if (kind !== 'soc') {
      problem[kind === 'eqlin' ? 'Aeq' : 'Aineq'].push(scaled(normal));
      problem[kind === 'eqlin' ? 'beq' : 'bineq'].push(unit * (dot(normal, x) - excess));
      continue;
    }
    const A = [vector(), vector()];
    const tail = vector(2);
    const along = (direction: number[]) =>
      tabulate(n, (j) => (direction[0] * A[0][j] + direction[1] * A[1][j]) / norm(tail));
    const d = along(tail).map((value, j) => value - normal[j]);
    problem.socConstraints.push({
      A: A.map(scaled),
      b: scaled(A.map((row, i) => dot(row, x) - tail[i])),
      d: scaled(d),
      gamma: unit * (dot(d, x) - norm(tail) + excess),
    });
    // In a conflict, the objective also pulls along the cone's rim, which no finite price can hold.
    if (members.findIndex((member) => member.normal === normal) >= CONFLICTS * MEMBERS) continue;
    const pull = random.normal();
    along([-tail[1], tail[0]]).forEach((value, j) => (f[j] += pull * value));
  }
  return { problem, weights, violations, units, x };
}

/** The problem with each constraint loosened by its violation, at the side where x misses it. */
export function loosened(
  problem: DenseProblem,
  by: Record<keyof ByKind, ArrayLike<number>>,
  x: ArrayLike<number>,
): DenseProblem {
  const { socConstraints, bineq, Aeq, beq, lb, ub } = problem;
  return {
    ...problem,
    socConstraints: socConstraints.map((cone, i) => ({ ...cone, gamma: cone.gamma - by.soc[i] })),
    bineq: bineq.map((limit, i) => limit + by.ineqlin[i]),
    beq: beq.map((value, i) => value + Math.sign(dot(Aeq[i], x) - value) * by.eqlin[i]),
    lb: lb.map((limit, j) => limit - by.lower[j]),
    ub: ub.map((limit, j) => limit + by.upper[j]),
  };
}
