import { SECOND_MS } from '../support/constants.js';

/** Long enough for Redis to restart or fail over, and short enough for a caller to wait. */
export const SILENCE_SECONDS = 10;
/** A large value is allowed extra time, as if it crossed at this speed. */
const SLOWEST_BYTES_PER_SECOND = 1e6;

/**
 * Notices when calls to Redis are waiting and none is answered, whether the connection is down or
 * merely silent. It counts ticks, not the clock, so a blocked event loop is not taken for silence.
 */
export class Watchdog {
  readonly #calls = new Map<Promise<unknown>, { bytes: number; reject(error: Error): void }>();
  readonly #timer: NodeJS.Timeout;
  #silentSeconds = 0;
  #failure: Error | null = null;

  constructor(onSilence: (seconds: number) => void) {
    this.#timer = setInterval(() => {
      if (this.#calls.size > 0 && ++this.#silentSeconds > this.#allowedSeconds()) {
        onSilence(this.#silentSeconds - 1);
      }
    }, SECOND_MS);
  }

  /** Settles as `call` does, unless `stop` comes first. It may move `bytes` either way. */
  watch<Answer>(call: Promise<Answer>, bytes = 0): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const answered = (): void => {
        this.#calls.delete(call);
        this.#silentSeconds = 0;
      };
      call.finally(answered).then(resolve, reject);
      if (this.#failure) reject(this.#failure);
      else this.#calls.set(call, { bytes, reject });
    });
  }

  /** Rejects every call, now and later. */
  stop(failure: Error): void {
    clearInterval(this.#timer);
    this.#failure = failure;
    for (const call of this.#calls.values()) call.reject(failure);
    this.#calls.clear();
  }

  #allowedSeconds(): number {
    let largest = 0;
    for (const { bytes } of this.#calls.values()) largest = Math.max(largest, bytes);
    return SILENCE_SECONDS + Math.floor(largest / SLOWEST_BYTES_PER_SECOND);
  }
}
