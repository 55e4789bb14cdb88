import { EMPTY_PROBLEM } from '../input/FlatProblem.js';
import type { Task } from '../input/problem.js';
import { addon, listProblem, toSettings } from './addon.js';
import { finish } from './finish.js';
import { Observer } from './Observer.js';
import { allocateResult, type FlatResult, layoutOf } from './result.js';
import type { SolverHandle } from './SolverHandle.js';

/** Solves on the calling thread. */
export function solveBlocking(task: Task, solver?: SolverHandle): FlatResult {
  const observer = new Observer(task.options);
  observer.throwIfFailed();
  const layout = layoutOf(task.problem);
  const numbers = allocateResult(layout);
  const source = solver?.load(task.problem) ?? listProblem(task.problem, EMPTY_PROBLEM);
  const outcome = addon().solve(
    source,
    toSettings(task.options),
    observer.print,
    observer.report,
    numbers,
  );
  return finish(outcome, numbers, layout, observer);
}
