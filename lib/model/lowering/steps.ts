// Long work as a generator, which can run to its end at once, or between the turns of the event loop.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** Each `yield` is a place where other work may go first. */
export type Steps<Result = void> = Generator<void, Result>;

/** A millisecond or so of sparse rows. */
export const ROWS_PER_STEP = 2048;

/** Short enough that a service goes on answering, and long enough that the pauses cost nothing. */
const TURN_MS = 10;

export function finished<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

interface Job {
  readonly steps: Steps<unknown>;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
  readonly signal: AbortSignal | null;
}

/** Runs jobs one after another, in the order in which they came. */
export class Sequence {
  readonly #jobs: Job[] = [];

  get isIdle(): boolean {
    return this.#jobs.length === 0;
  }

  /** Finishes the earlier jobs and then this one, blocking. */
  now<Result>(steps: Steps<Result>): Result {
    if (!this.isIdle) this.#work(Infinity);
    return finished(steps);
  }

  /** A short job, with none before it, is over when this returns. An aborted one ends at its next step. */
  later<Result>(steps: Steps<Result>, signal: AbortSignal | null = null): Promise<Result> {
    return new Promise((resolve, reject) => {
      const job = { steps, resolve: resolve as Job['resolve'], reject, signal };
      if (this.#jobs.push(job) === 1) void this.#workInTurns();
    });
  }

  async #workInTurns(): Promise<void> {
    for (this.#work(TURN_MS); !this.isIdle; this.#work(TURN_MS)) await nextTurn();
  }

  #work(milliseconds: number): void {
    const end = performance.now() + milliseconds;
    while (!this.isIdle && performance.now() < end) {
      const { steps, resolve, reject, signal } = this.#jobs[0];
      try {
        signal?.throwIfAborted();
        const step = steps.next();
        if (!step.done) continue;
        resolve(step.value);
      } catch (error) {
        reject(error);
      }
      this.#jobs.shift();
    }
  }
}
