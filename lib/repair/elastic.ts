import { type FlatProblem, NO_ROWS } from '../input/FlatProblem.js';
import { readStructure, type Task } from '../input/problem.js';
import type { Problem, Result } from '../types.js';
import { Additions, joined } from './rows.js';
import { cutTo } from './sizes.js';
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

export async function solveInStages(task: Task, prices: Float64Array): Promise<ElasticAnswer> {
  const problem: FlatProblem = { ...task.problem, shape: null, start: null };
  const stages = new Stages(task.options);
  const sumOf = (x: Float64Array): number => prices.reduce((sum, p, j) => sum + p * x[j], 0);
  const clean = (x: Float64Array): Float64Array => {
    for (let j = 0; j < x.length; j++)
      if (prices[j] > 0 && x[j] <= task.options.ConstraintTolerance) x[j] = 0;
    return x;
  };
  const first = await stages.solve('The least violation:', {
    ...problem,
    f: prices,
    H: NO_ROWS,
    offset: 0,
    sense: 'min',
  });
  if (first.x === null)
    return { total: null, result: stages.conclude(first, first.output.message), slacks: null };
  const row = new Additions();
  prices.forEach((price, j) => {
    if (price > 0) row.add(problem.b.length, j, price);
  });
  const held = {
    ...problem,
    A: row.appliedTo(problem.A, problem.b.length + 1),
    b: joined(problem.b, [first.fval * (1 + 1e-8)]),
  };
  let result = cutTo(problem, await stages.solve('The best answer with that violation:', held));
  if (first.exitflag !== 1 && result.exitflag === 1)
    result = { ...result, exitflag: first.exitflag };
  const slacks = clean(result.x ?? first.x);
  return { total: sumOf(slacks), result: stages.conclude(result, result.output.message), slacks };
}
