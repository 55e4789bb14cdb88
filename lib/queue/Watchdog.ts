import { SECOND_MS } from '../support/constants.js';
import { SILENCE_SECONDS } from './SocketWatch.js';

/**
 * Notices when calls have waited too long for a connection to Redis. It counts ticks, not the clock,
 * so a blocked event loop is not taken for an outage.
 */
export class Watchdog {
  readonly #calls = new Map<Promise<unknown>, (error: Error) => void>();
  readonly #timer: NodeJS.Timeout;
  #waitedSeconds = 0;
  #failure: Error | null = null;

  constructor(isConnected: () => boolean, onOutage: () => void) {
    this.#timer = setInterval(() => {
      if (this.#calls.size === 0 || isConnected()) return;
      if (++this.#waitedSeconds > SILENCE_SECONDS) onOutage();
    }, SECOND_MS);
  }

  /** Settles as `call` does, unless `stop` comes first. */
  watch<Answer>(call: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const answered = (): void => {
        this.#calls.delete(call);
        this.#waitedSeconds = 0;
      };
      call.finally(answered).then(resolve, reject);
      if (this.#failure) reject(this.#failure);
      else this.#calls.set(call, reject);
    });
  }

  /** Rejects every call, now and later. */
  stop(failure: Error): void {
    clearInterval(this.#timer);
    this.#failure = failure;
    for (const reject of this.#calls.values()) reject(failure);
    this.#calls.clear();
  }
}
