// Lexicographic optimisation: first the least violation, then the best objective that keeps to it.
import type { FlatProblem } from '../input/FlatProblem.js';
import { readStructure, type Task } from '../input/problem.js';
import type { Problem, Result, ResultWithPoint } from '../types.js';
import { findBestAnswer } from './bestAnswer.js';
import { findLeastViolation } from './leastViolation.js';
import { exitMessage } from './messages.js';
import { cutTo, isAnswer, unpriced } from './results.js';
import { slackSizes, toleranceAt } from './slackSizes.js';
import { Stages } from './Stages.js';

export interface ElasticAnswer {
  total: number | null;
  result: Result;
  /** x of the last stage that had a point, so that flag -3 still has violations. */
  slacks: Float64Array | null;
}

/**
 * `prices[j]` > 0 marks column j as a slack (it has lb 0, no upper bound and no cost in f or H);
 * other columns have 0. First minimises prices'x, then the problem's own objective with that sum
 * held. `result` has exactly the sizes of `problem`, and its x includes the slacks, exactly 0 where
 * they are within the tolerance. `total` is null if there is no point.
 */
export async function solveElastic(problem: Problem, prices: Float64Array): Promise<ElasticAnswer> {
  return solveInStages(readStructure(problem), prices.slice());
}

/** The same, for a problem that is already read. */
export async function solveInStages(task: Task, weights: Float64Array): Promise<ElasticAnswer> {
  const problem: FlatProblem = { ...task.problem, shape: null, start: null };
  const stages = new Stages(task.options);
  // The gap of a sum below 1 is absolute, so it must not be their unit that makes the prices small.
  const unit = weights.reduce(
    (least, price) => (price > 0 ? Math.min(least, price) : least),
    Infinity,
  );
  const prices = weights.map((price) => price / unit);

  const least = await findLeastViolation(problem, prices, stages);
  if (least.x === null) {
    return {
      total: null,
      result: stages.conclude(least, exitMessage(least, null, false)),
      slacks: null,
    };
  }
  const isLeast = least.exitflag === 1;
  const result = isLeast
    ? withPoint(cutTo(problem, await findBestAnswer(problem, prices, least, stages)), least, {
        ...task,
        problem,
      })
    : unpriced(problem, least, least.exitflag);

  const slacks = result.x ?? least.x;
  const sizes = slackSizes(problem, prices, slacks);
  let isLoosened = false;
  prices.forEach((price, j) => {
    if (price === 0) return;
    // These belong to the holding of the sum, and not to the loosened problem.
    if (result.lambda) result.lambda.lower[j] = result.lambda.upper[j] = 0;
    if (slacks[j] <= toleranceAt(sizes[j], task.options.ConstraintTolerance)) slacks[j] = 0;
    else isLoosened = true;
  });
  const total = isLoosened ? least.fval * unit : 0;
  return { total, result: stages.conclude(result, exitMessage(result, total, isLeast)), slacks };
}

/** Where the second stage failed without a feasible point, that of the first is the best there is. */
function withPoint(best: Result, least: ResultWithPoint, { problem, options }: Task): Result {
  if (isAnswer(best)) return best;
  if (best.x === null) return unpriced(problem, least, -7);
  if (best.output.primalfeasibility <= options.ConstraintTolerance) return best;
  least.output.message = best.output.message;
  return unpriced(problem, least, best.exitflag);
}
