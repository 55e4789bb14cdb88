import { setTimeout as sleep } from 'node:timers/promises';
import { EMPTY_PROBLEM } from '../input/FlatProblem.js';
import type { Task } from '../input/problem.js';
import { emitWarning } from '../support/warning.js';
import { unlessAborted } from './abort.js';
import { addon, listProblem, toSettings } from './addon.js';
import { solveBlocking } from './blocking.js';
import { finish } from './finish.js';
import { observe } from './observe.js';
import { allocateResult, type FlatResult, layoutOf } from './result.js';
import type { SolverHandle } from './SolverHandle.js';

export interface BackgroundSolve {
  /** Rejects as soon as the task's signal is aborted. */
  readonly result: Promise<FlatResult>;
  /** Resolves once the native solve is over, which after an abort is later. Never rejects. */
  readonly ended: Promise<void>;
}

/** A failed attempt to start a thread costs microseconds, so it can be repeated often. */
const THREAD_RETRY_MS = 50;

let hasWarned = false;

/**
 * At the process's limit of threads. A wait for one might never end, so the solve blocks instead,
 * unless it has a signal: that bounds the wait, and could not fire on a blocked event loop.
 */
function startWithoutThread(task: Task, solver?: SolverHandle): BackgroundSolve {
  if (!hasWarned) {
    emitWarning(
      'CONEPROG_NO_THREAD',
      'The system would not start a thread. Until it does, a solve with a signal waits, and any other blocks the event loop',
    );
  }
  hasWarned = true;
  const { signal } = task.options;
  if (signal === null)
    return { result: Promise.resolve(solveBlocking(task, solver)), ended: Promise.resolve() };
  const started = (async () => {
    while (!signal.aborted && !addon().canRunInBackground()) await sleep(THREAD_RETRY_MS);
    return startInBackground(task, solver);
  })();
  return {
    result: started.then(({ result }) => result),
    ended: started.then(
      ({ ended }) => ended,
      () => undefined,
    ),
  };
}

/** Queues a solve for the thread pool. */
export function startInBackground(task: Task, solver?: SolverHandle): BackgroundSolve {
  const observer = observe(task);
  if (!addon().canRunInBackground()) return startWithoutThread(task, solver);
  let done = (): void => undefined;
  const ended = new Promise<void>((resolve) => (done = resolve));
  const source = solver?.load(task.problem) ?? listProblem(task.problem, EMPTY_PROBLEM);
  const settings = toSettings(task.options);
  const job = new (addon().Job)(settings, observer.print, observer.report, done, ...source);

  // The job has its own copy of the problem, so no closure here may hold on to `task`.
  const layout = layoutOf(task.problem);
  const result = ended.then(() => {
    const numbers = allocateResult(layout);
    return finish(job.collect(numbers), numbers, layout, observer);
  });
  const cancel = (): void => {
    job.cancel();
  };
  return { result: unlessAborted(result, task.options.signal, cancel), ended };
}

/** Solves on the thread pool. */
export async function solveInBackground(task: Task): Promise<FlatResult> {
  return startInBackground(task).result;
}
