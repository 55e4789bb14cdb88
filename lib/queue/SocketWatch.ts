import type { Socket } from 'node:net';
import type { Command, Redis } from 'ioredis';
import { SECOND_MS } from '../support/constants.js';
import { commandBytes } from './size.js';

/** Long enough for Redis to restart or fail over, and short enough for a caller to wait. */
export const SILENCE_SECONDS = 10;
/** How an idle worker waits for a job, and the longest that BullMQ asks Redis to keep it waiting. */
const WAIT_FOR_JOB = 'bzpopmin';
const LONGEST_WAIT_SECONDS = 10;
/** A smaller command crosses any usable link, of 10 kB/s or more, within `SILENCE_SECONDS`. */
const LARGE_BYTES = 1e5;
/** The end of a large command drains from buffers unseen, so it gets this much longer at each sending. */
const PATIENCE_GROWTH = 2;

type Question = Pick<Command, 'name' | 'args'>;

/**
 * Drops a client's socket if it owes an answer and no bytes move, so that ioredis opens another.
 * ioredis's own `socketTimeout` is missing from early releases, and takes a long upload or a blocked
 * event loop for silence. This counts ticks, not the clock.
 */
export class SocketWatch {
  readonly #client: Redis;
  readonly #onSilence: (seconds: number) => void;
  readonly #timer: NodeJS.Timeout;
  /** How many sockets have been dropped while a command was waiting for its answer. */
  readonly #drops = new WeakMap<Question, number>();
  /** What the last tick saw. */
  #last: { socket: Socket; question: Question; read: number; unsent: number } | undefined;
  #silentSeconds = 0;

  constructor(client: Redis, onSilence: (seconds: number) => void) {
    this.#client = client;
    this.#onSilence = onSilence;
    this.#timer = setInterval(this.#tick, SECOND_MS).unref();
    client.on('close', this.#noticeHangUp);
  }

  /** The socket has been silent for a second or more, and not in a wait for a job. */
  get isInDoubt(): boolean {
    return (
      this.#silentSeconds > 0 && this.#last?.question.name !== WAIT_FOR_JOB && this.#isUnchanged()
    );
  }

  stop(): void {
    clearInterval(this.#timer);
    this.#last = undefined;
  }

  readonly #tick = (): void => {
    const { status, stream: socket, commandQueue } = this.#client;
    const isOpen = status === 'connect' || status === 'ready';
    // Redis answers in order, so only the oldest command can be overdue.
    const question = isOpen ? commandQueue.peekFront()?.command : undefined;
    this.#silentSeconds = question && this.#isUnchanged() ? this.#silentSeconds + 1 : 0;
    this.#last = question && { socket, question, read: socket.bytesRead, unsent: unsent(socket) };
    if (!question || this.#silentSeconds < SILENCE_SECONDS) return;
    if (this.#silentSeconds < this.#allowedSeconds(question)) return;
    this.#drops.set(question, (this.#drops.get(question) ?? 0) + 1);
    this.#last = undefined;
    socket.destroy();
    this.#onSilence(this.#silentSeconds);
  };

  /** BullMQ itself hangs up on an overdue wait for a job, sooner than we would, but tells nobody. */
  readonly #noticeHangUp = (): void => {
    if (this.#last?.question.name !== WAIT_FOR_JOB) return;
    const { writableEnded, readableEnded, errored } = this.#last.socket;
    const wasIgnored = writableEnded && !readableEnded && !errored && this.#isUnchanged();
    this.#last = undefined;
    if (wasIgnored) this.#onSilence(this.#silentSeconds);
  };

  #isUnchanged(): boolean {
    if (this.#last?.socket !== this.#client.stream) return false;
    const { socket, read, unsent: backlog } = this.#last;
    // The system takes a new write even if the host is lost. Only a backlog that moves is a sign of life.
    return socket.bytesRead === read && (backlog === 0 || unsent(socket) === backlog);
  }

  #allowedSeconds(question: Question): number {
    if (question.name === WAIT_FOR_JOB) return LONGEST_WAIT_SECONDS + SILENCE_SECONDS;
    if (commandBytes(question) < LARGE_BYTES) return SILENCE_SECONDS;
    return SILENCE_SECONDS * PATIENCE_GROWTH ** (1 + (this.#drops.get(question) ?? 0));
  }
}

interface Handle {
  readonly writeQueueSize?: number;
  /** Of a TLS handle, the TCP one beneath it. */
  readonly _parent?: Handle;
}

/** Bytes that the system has yet to take. The public `writableLength` stands still during a write. */
function unsent(socket: Socket & { _handle?: Handle | null }): number {
  return (socket._handle?._parent ?? socket._handle)?.writeQueueSize ?? 0;
}
