// A certificate of infeasibility or unboundedness, in the user's own names.
import { type Matrix, type Multipliers, sparse } from '../index.js';
import type { Compiled, ModelProblem } from './compile/Compiler.js';
import { Duals } from './compile/duals.js';
import type { Evaluator } from './Evaluator.js';

/** One entry of a constraint, or one bound of a variable, that takes part in a contradiction. */
export interface Conflict {
  /** The constraint's name, or its formula if it has none; for a bound, the variable's name. */
  name: string;
  /** The entry: 0 for a scalar, and counted row after row for a matrix. */
  index: number;
  /** Above 0. Added up with these weights, the constraints contradict each other. */
  weight: number;
  /** Only for a variable's bound. */
  bound?: 'lb' | 'ub';
}

/** One entry of a variable that can go on for ever, improving the objective. */
export interface Runaway {
  name: string;
  /** The entry: 0 for a scalar, and counted row after row for a matrix. */
  index: number;
  /** How far it moves while the objective improves by 1. */
  weight: number;
  /** Up or down. */
  direction: 1 | -1;
}

/** An interior point gives everything some weight. Less than this share of the largest is noise. */
const NEGLIGIBLE_SHARE = 1e-6;

const heaviestFirst = <T extends { weight: number }>(list: T[]): T[] =>
  list.sort((a, b) => b.weight - a.weight);

function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}

/** Each row's largest coefficient, or its right side if it has none. */
function rowSizes(matrix: Matrix, rightSides: ArrayLike<number>): Float64Array {
  const { rows, i, v } = sparse(matrix).toJSON();
  const sizes = new Float64Array(rows);
  v.forEach((value, k) => (sizes[i[k]] = Math.max(sizes[i[k]], Math.abs(value))));
  return sizes.map((size, row) => size || Math.min(Math.abs(rightSides[row]), Number.MAX_VALUE));
}

/** Where both of a variable's bounds have weight, only the difference counts, unless they cross. */
function withNetBounds(certificate: Multipliers, { lb, ub }: ModelProblem): Multipliers {
  const { lower, upper } = certificate;
  const net = (own: Float64Array, other: Float64Array): Float64Array =>
    Float64Array.from(own, (weight, j) =>
      lb[j] > ub[j] ? weight : Math.max(0, weight - other[j]),
    );
  return { ...certificate, lower: net(lower, upper), upper: net(upper, lower) };
}

/** A row in large units matters with a small weight, so noise is judged on the weighted row. */
function withoutNoise(certificate: Multipliers, problem: ModelProblem): Multipliers {
  const sizes = {
    lower: null,
    upper: null,
    ineqlin: rowSizes(problem.Aineq, problem.bineq),
    eqlin: rowSizes(problem.Aeq, problem.beq),
    soc: problem.socConstraints.map(
      ({ A, d }) => Math.max(...[A, d].map((part) => largest(sparse(part).toJSON().v))) || 1,
    ),
  };
  const kinds = Object.keys(sizes) as (keyof typeof sizes)[];
  const weighted = kinds.map((kind) =>
    Float64Array.from(certificate[kind], (weight, k) => weight * (sizes[kind]?.[k] ?? 1)),
  );
  const noise = NEGLIGIBLE_SHARE * Math.max(...weighted.map(largest));
  const cleaned = { ...certificate };
  kinds.forEach((kind, which) => {
    cleaned[kind] = weighted[which].map((size, k) =>
      Math.abs(size) > noise ? certificate[kind][k] : 0,
    );
  });
  return cleaned;
}

export function conflictsOf(
  compiled: Compiled,
  certificate: Multipliers,
  constants: Evaluator,
): Conflict[] {
  const { statement, inequalities, problem } = compiled;
  const weights = withoutNoise(withNetBounds(certificate, problem), problem);
  const duals = new Duals(compiled, weights, constants);
  const conflicts: Conflict[] = [];
  for (const constraint of statement.constraints) {
    let name: string | undefined;
    duals.of(constraint).forEach((weight, index) => {
      if (weight === 0) return;
      name ??= constraint.name ?? constraint.toString();
      conflicts.push({ name, index, weight: Math.abs(weight) });
    });
  }
  for (const { detail, size } of statement.variables) {
    for (const [side, bound] of [
      ['lower', 'lb'],
      ['upper', 'ub'],
    ] as const) {
      for (let index = 0, j = detail.firstColumn; index < size; index++, j++) {
        const weight = weights[side][j];
        if (weight > 0 && inequalities.setBy[side][j] < 0)
          conflicts.push({ name: detail.name, index, weight, bound });
      }
    }
  }
  return heaviestFirst(conflicts);
}

export function runawaysOf({ statement }: Compiled, ray: ArrayLike<number>): Runaway[] {
  const rates = Float64Array.from(ray).subarray(0, statement.userColumns);
  const noise = NEGLIGIBLE_SHARE * largest(rates);
  const runaways: Runaway[] = [];
  for (const { detail, size } of statement.variables) {
    rates.subarray(detail.firstColumn, detail.firstColumn + size).forEach((rate, index) => {
      const weight = Math.abs(rate);
      if (weight > noise)
        runaways.push({ name: detail.name, index, weight, direction: rate > 0 ? 1 : -1 });
    });
  }
  return heaviestFirst(runaways);
}
