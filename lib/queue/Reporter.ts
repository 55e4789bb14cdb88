import type { ConeprogError } from '../ConeprogError.js';
import { isReplicaRefusal } from './Resends.js';

/** Calls a worker's `onError`. Each retry fails in the same words, which it passes on once for each outage. */
export class Reporter {
  readonly #onError: (error: ConeprogError) => void;
  readonly #reported = new Set<string>();

  constructor(onError: (error: ConeprogError) => void) {
    this.#onError = onError;
  }

  report(error: ConeprogError): void {
    if (this.#reported.has(error.message)) return;
    this.#reported.add(error.message);
    try {
      this.#onError(error);
    } catch (thrown) {
      // The caller is in the middle of a recovery, which must go on.
      process.emitWarning(thrown instanceof Error ? thrown : String(thrown));
    }
  }

  noteConnection(): void {
    // A replica takes every new connection, and is no better for it.
    for (const message of this.#reported)
      if (!isReplicaRefusal(message)) this.#reported.delete(message);
  }

  noteSuccess(): void {
    this.#reported.clear();
  }
}
