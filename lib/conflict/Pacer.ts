// Holds a long task on the main thread to its MaxTime and its signal, and lets others have turns.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { countdown } from '../support/countdown.js';
import type { Options } from '../types.js';

/** About a frame of a screen: longer than this, others would notice that the event loop is held. */
const LONGEST_TURN_MS = 15;
/** Short rows in a few milliseconds of work. */
const SLICE = 50_000;

export class Pacer {
  readonly secondsLeft: () => number;
  private turnBegan = performance.now();

  constructor(readonly options: Options) {
    this.secondsLeft = countdown(options.MaxTime);
  }

  get hasTime(): boolean {
    return this.secondsLeft() > 0;
  }

  /** Lets the event loop turn if that is due, and rejects if the signal is aborted. */
  async pause(): Promise<void> {
    if (performance.now() > this.turnBegan + LONGEST_TURN_MS) {
      await nextTurn();
      this.turnBegan = performance.now();
    }
    if (this.options.signal?.aborted) throw this.options.signal.reason;
  }

  /** Works through 0 to `count` − 1, with pauses. */
  async inSlices(count: number, work: (from: number, to: number) => void): Promise<void> {
    for (let from = 0; from < count; from += SLICE) {
      await this.pause();
      work(from, Math.min(count, from + SLICE));
    }
    await this.pause();
  }
}
