import { EMPTY_PROBLEM } from '../input/FlatProblem.js';
import type { Task } from '../input/problem.js';
import { addon, listProblem, toSettings } from './addon.js';
import { finish, mayPublishTimings } from './finish.js';
import { observe } from './observe.js';
import { allocateResult, type FlatResult, layoutOf } from './result.js';
import type { SolverHandle } from './SolverHandle.js';

/** Solves on the calling thread. */
export function solveBlocking(task: Task, solver?: SolverHandle): FlatResult {
  const observer = observe(task);
  const layout = layoutOf(task.problem);
  const numbers = allocateResult(layout);
  const source = solver?.load(task.problem) ?? listProblem(task.problem, EMPTY_PROBLEM);
  const settings = toSettings(task.options, mayPublishTimings(observer));
  const outcome = addon().solve(settings, observer.print, observer.report, numbers, ...source);
  return finish(outcome, numbers, layout, observer);
}
