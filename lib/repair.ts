import { readStructure } from './input/problem.js';
import type * as Stages from './repair/problem.js';
import type { Absent, Problem, Repair, ShapeOf, Vector, Weights } from './types.js';

/**
 * Loosens the constraints as little as possible, and finds the best answer that this allows.
 *
 * The arguments are copied before it returns. It never throws: every error rejects the promise.
 *
 * @example
 * const { total, violations, result } = await repair(problem, { eqlin: 10, soc: Infinity });
 */
export function repair<F extends Vector>(
  problem: Problem<F>,
  weights?: Weights | Absent,
): Promise<Repair<ShapeOf<F>>>;
export async function repair(structure: unknown, weights?: unknown): Promise<Repair<unknown>> {
  const task = readStructure(structure);
  // Loaded on first use, to keep the package quick to import.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const stages = require('./repair/problem.js') as typeof Stages;
  return stages.repairTask(task, weights);
}
