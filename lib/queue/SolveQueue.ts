import { randomUUID } from 'node:crypto';
import { ConeprogError } from '../ConeprogError.js';
import { optionError } from '../input/options.js';
import { readStructure } from '../input/problem.js';
import { unlessAborted } from '../solve/abort.js';
import type { AnyResult } from '../solve/result.js';
import type { Problem, Result, ShapeOf, Vector } from '../types.js';
import { queueError } from './errors.js';
import { type FinishedJob, Link } from './Link.js';
import { loadPeers } from './peers.js';
import { type CheckedQueueSettings, readQueueSettings } from './settings.js';
import { checkSize } from './size.js';
import type { QueueSettings } from './types.js';
import { isReply, readReply, writeJob } from './wire.js';

/**
 * Sends problems through Redis to the processes that have called `startWorker`.
 *
 * @example
 * const queue = new SolveQueue({ connection: 'redis://queue.example:6379' });
 * const { x, exitflag } = await queue.solve(problem);
 * await queue.close();
 */
export class SolveQueue {
  readonly #settings: CheckedQueueSettings;
  #link: Link | null = null;
  #closed: Promise<void> | null = null;

  /** Checks the settings. The first solve connects. */
  constructor(settings: QueueSettings) {
    this.#settings = readQueueSettings(settings);
    loadPeers();
  }

  /**
   * Resolves to what `coneprogAsync(problem)` gives on a worker, and waits for as long as there is
   * none. `OutputFcn` is refused and `Display` is ignored. `signal` rejects the promise, and removes
   * a job that is still waiting. It never throws: every error rejects the promise.
   */
  async solve<F extends Vector>(problem: Problem<F>): Promise<Result<ShapeOf<F>>> {
    // Returned, not awaited, so that the problem's copies can be freed while the job waits.
    return this.#send(problem).then(resultOf) as Promise<Result<ShapeOf<F>>>;
  }

  /** Rejects the solves that have not finished, removes their waiting jobs, and disconnects. */
  close(): Promise<void> {
    const reason = queueError('The queue was closed before the solve had finished');
    return (this.#closed ??= this.#link?.close(reason) ?? Promise.resolve());
  }

  #send(problem: unknown): Promise<FinishedJob> {
    if (this.#closed) throw queueError('This SolveQueue has been closed');
    const task = readStructure(problem);
    const { OutputFcn, signal } = task.options;
    if (OutputFcn) throw optionError('OutputFcn cannot be sent to a worker. Use coneprogAsync');
    if (signal?.aborted) throw signal.reason;
    checkSize(task.problem);

    if (this.#link === null || this.#link.isBroken) this.#link = new Link(this.#settings);
    const link = this.#link;
    const id = randomUUID();
    const finished = link.submit(id, writeJob(task));
    return unlessAborted(finished, signal, () => void link.withdraw(id));
  }
}

function resultOf({ data, failedReason }: FinishedJob): AnyResult {
  if (!isReply(data)) {
    const reason = failedReason ?? 'the worker that took it is not one of coneprog';
    throw queueError(`No worker could finish the job: ${reason}`);
  }
  const reply = readReply(data);
  if (reply instanceof ConeprogError) throw reply;
  return reply;
}
