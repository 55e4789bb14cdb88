// A certificate of infeasibility or unboundedness, in the user's own names.
import { conflictWeights, runawayRates } from '../explain/certificate.js';
import type { Multipliers } from '../index.js';
import type { Compiled } from './compile/Compiler.js';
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

const heaviestFirst = <T extends { weight: number }>(list: T[]): T[] =>
  list.sort((a, b) => b.weight - a.weight);

export function conflictsOf(
  compiled: Compiled,
  certificate: Multipliers | null,
  constants: Evaluator,
): Conflict[] {
  const { statement, inequalities, problem } = compiled;
  const weights = conflictWeights(problem, certificate);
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
  const rates = runawayRates(Float64Array.from(ray).subarray(0, statement.userColumns));
  const runaways: Runaway[] = [];
  for (const { detail, size } of statement.variables) {
    rates.subarray(detail.firstColumn, detail.firstColumn + size).forEach((rate, index) => {
      const weight = Math.abs(rate);
      if (weight > 0)
        runaways.push({ name: detail.name, index, weight, direction: rate > 0 ? 1 : -1 });
    });
  }
  return heaviestFirst(runaways);
}
