import type { Command } from 'ioredis';
import { oversizeError } from './errors.js';
import { commandBytes } from './size.js';

/** No setting of Redis refuses a command below this size. */
const ALWAYS_TAKEN_BYTES = 1e6;
/** A large command that was in flight at this many broken connections is taken for their cause. */
const MOST_SENDS = 3;
/** How long writes are sent again while the address still leads to a replica. */
const FAILOVER_MS = 5000;

/** The values of ioredis's `reconnectOnError`. */
const [RECONNECT_AND_FAIL, RECONNECT_AND_RESEND] = [1, 2] as const;

/** Decides which commands ioredis sends again on a new connection. By itself it never gives up. */
export class Resends {
  #sends = new WeakMap<Command, number>();
  #firstRefusal = -Infinity;
  #lastRefusal = -Infinity;

  /** Counts a command that is about to be written, and gives the error to fail it with instead. */
  refuse(command: Command): Error | undefined {
    const bytes = commandBytes(command);
    if (bytes <= ALWAYS_TAKEN_BYTES) return undefined;
    const sends = this.#sends.get(command) ?? 0;
    this.#sends.set(command, sends + 1);
    return sends < MOST_SENDS ? undefined : oversizeError(bytes);
  }

  /** Forgets the counts, when a connection has broken for a reason other than a command's size. */
  forgive(): void {
    this.#sends = new WeakMap();
  }

  /** A failover can leave sockets open to what is now a replica. Only a new one finds the primary. */
  afterError({ message }: Error): false | 1 | 2 {
    if (!isReplicaRefusal(message)) return false;
    this.forgive();
    const now = performance.now();
    if (now - this.#lastRefusal > FAILOVER_MS) this.#firstRefusal = now;
    this.#lastRefusal = now;
    return now - this.#firstRefusal < FAILOVER_MS ? RECONNECT_AND_RESEND : RECONNECT_AND_FAIL;
  }
}

/** A blocked read gets the second of these at the moment when its server becomes a replica. */
export function isReplicaRefusal(message: string): boolean {
  return /\bREADONLY\b|\bUNBLOCKED force unblock/.test(message);
}
