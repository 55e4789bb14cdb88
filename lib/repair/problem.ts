// The repair of a plain problem: its slacks go in, and come out again as violations.
import type { Task } from '../input/problem.js';
import { inRows } from '../input/vector.js';
import type { Repair } from '../types.js';
import { solveInStages } from './elastic.js';
import { ElasticForm } from './ElasticForm.js';
import { isAnswer } from './results.js';
import { readWeights } from './weights.js';

export async function repairTask(
  { problem, options }: Task,
  weights: unknown,
): Promise<Repair<unknown>> {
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
