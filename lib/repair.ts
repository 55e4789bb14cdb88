import { readStructure } from './input/problem.js';
import { inRows } from './input/vector.js';
import { solveInStages } from './repair/elastic.js';
import { ElasticForm } from './repair/ElasticForm.js';
import type { KindName } from './repair/kinds.js';
import { isAnswer } from './repair/results.js';
import { readWeights } from './repair/weights.js';
import type { Absent, Problem, Result, ShapeOf, Vector } from './types.js';

/**
 * What one unit of violation costs: a number for all constraints of a kind, or one for each.
 * `Infinity` keeps a constraint, which is the default for bounds. The others default to 1.
 */
export type Weights = { readonly [Kind in KindName]?: Vector | Absent };

/** How far each constraint gives way, in its own units. Exactly 0 where it holds. */
export type Violations = Record<KindName, Float64Array>;

/** `total` is the least Σ weight × violation. It and `violations` are null if no point was found. */
export type Repair<X = Float64Array> =
  | { total: number; violations: Violations; result: Result<X> }
  | { total: null; violations: null; result: Result<X> };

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
  const { problem, options } = readStructure(structure);
  const form = new ElasticForm(problem, readWeights(weights, problem));
  const answer = await solveInStages({ problem: form.problem, options }, form.prices);
  const isFinished = isAnswer(answer.result);
  const violations =
    answer.slacks && form.violationsAt(answer.slacks, isFinished, options.ConstraintTolerance);
  const flat = form.restore(answer.result, violations);
  const result = flat.x && problem.shape ? { ...flat, x: inRows(flat.x, problem.shape) } : flat;
  if (answer.total === null || violations === null)
    return { total: null, violations: null, result };
  return { total: isFinished ? answer.total : form.priceOf(violations), violations, result };
}
