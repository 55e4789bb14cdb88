import type { JobsOptions, Queue, QueueEvents } from 'bullmq';
import type { ConeprogError } from '../ConeprogError.js';
import { queueError, reasonOf, redisError } from './errors.js';
import { isLoading } from './Handshake.js';
import { type OpenClient, openClient } from './openClient.js';
import { loadPeers } from './peers.js';
import type { CheckedQueueSettings } from './settings.js';
import { SILENCE_SECONDS } from './SocketWatch.js';
import { Watchdog } from './Watchdog.js';

/** A client removes each job as it reads the reply. This is for those whose client has gone. */
const UNREAD_REPLY_SECONDS = 3600;

const JOB_OPTIONS: JobsOptions = {
  // For a worker's own trouble, such as a full Redis. A bad problem is never tried again.
  attempts: 3,
  backoff: { type: 'exponential', delay: 1000 },
  // A limit on the count would let a burst of jobs push out replies before they were read.
  removeOnComplete: { age: UNREAD_REPLY_SECONDS },
  removeOnFail: { age: UNREAD_REPLY_SECONDS },
};

/** Events can be missed, and Redis can lose its data, so the oldest jobs are also polled. */
const POLL_INTERVAL_MS = 2000;
/** After an outage, a timer of this length inside BullMQ outlives `close`. */
const EVENT_WAIT_MS = 2000;

/** A job as a worker left it. */
export interface FinishedJob {
  readonly data: unknown;
  readonly failedReason?: string;
}

interface PendingJob {
  stage: 'connecting' | 'adding' | 'queued' | 'collecting';
  /** Resolves once the job is in Redis, or has been rejected. */
  added?: Promise<void>;
  resolve(job: FinishedJob): void;
  reject(error: ConeprogError): void;
}

/**
 * A client's connections to Redis, and the jobs that it is waiting for. It rides out a short outage.
 * A long one breaks it for good, so that nothing it still meant to send can arrive later.
 */
export class Link {
  readonly #address: string;
  readonly #redis: OpenClient;
  readonly #queue: Queue<unknown>;
  readonly #events: QueueEvents;
  readonly #watchdog: Watchdog;
  readonly #jobs = new Map<string, PendingJob>();
  readonly #poller: NodeJS.Timeout;
  #isPolling = false;
  #hasConnected = false;
  #lastError: Error | undefined;
  #isBroken = false;

  constructor({ name, connection: target }: CheckedQueueSettings) {
    const { Queue, QueueEvents } = loadPeers().bullmq;
    this.#address = target.address;
    this.#redis = openClient(target, {
      onConnected: () => (this.#lastError = undefined),
      onSilence: (client, seconds) => {
        if (client === this.#redis.client) this.#giveUp(seconds);
      },
    });
    const connection = this.#redis.client;
    this.#queue = new Queue(name, { connection, defaultJobOptions: JOB_OPTIONS });
    // Reading from the start leaves no moment at which a quick job could finish unheard.
    const reading = { lastEventId: '0-0', blockingTimeout: EVENT_WAIT_MS };
    this.#events = new QueueEvents(name, { connection, ...reading });
    for (const event of ['completed', 'failed', 'removed'] as const) {
      this.#events.on(event, ({ jobId }: { jobId: string }) => void this.#collect(jobId));
    }

    // Without events the polling still finds every reply, so their trouble is not fatal.
    this.#events.on('error', () => undefined);
    this.#queue.on('error', (error) => {
      this.#lastError = error;
      if (!this.#hasConnected && !isLoading(error)) this.#break(redisError(this.#address, error));
    });
    this.#watchdog = new Watchdog(
      () => connection.status === 'ready',
      () => {
        this.#giveUp(SILENCE_SECONDS);
      },
    );
    this.#poller = setInterval(() => void this.#poll(), POLL_INTERVAL_MS);
  }

  get isBroken(): boolean {
    return this.#isBroken;
  }

  /** Queues a job, and resolves once it has finished and been removed. */
  submit(id: string, data: unknown): Promise<FinishedJob> {
    return new Promise((resolve, reject) => {
      const pending: PendingJob = { stage: 'connecting', resolve, reject };
      this.#jobs.set(id, pending);
      pending.added = this.#add(id, data, pending).catch((error: unknown) => {
        this.#jobs.delete(id);
        reject(redisError(this.#address, error));
      });
    });
  }

  /** Removes a job that is waiting. One that is running is removed as usual, once it finishes. */
  async withdraw(id: string): Promise<void> {
    const pending = this.#jobs.get(id);
    if (pending === undefined) return;
    if (pending.stage === 'adding') await pending.added;
    if (pending.stage === 'connecting' || (await this.#remove(id))) this.#jobs.delete(id);
  }

  /** Rejects the jobs that have not finished, withdraws them, and disconnects. */
  async close(reason: ConeprogError): Promise<void> {
    for (const pending of this.#jobs.values()) pending.reject(reason);
    await Promise.all([...this.#jobs.keys()].map((id) => this.withdraw(id)));
    this.#break(reason);
  }

  async #add(id: string, data: unknown, pending: PendingJob): Promise<void> {
    // Once connected, this would resolve without a word from Redis, and fool the watchdog.
    if (!this.#hasConnected) await this.#watchdog.watch(this.#queue.waitUntilReady());
    this.#hasConnected = true;
    if (!this.#jobs.has(id)) return;
    pending.stage = 'adding';
    // With an id of our own, a command that is sent again after a reconnection adds no second job.
    await this.#watchdog.watch(this.#queue.add('solve', data, { jobId: id }));
    if (pending.stage === 'adding') pending.stage = 'queued';
  }

  async #collect(id: string): Promise<void> {
    const pending = this.#jobs.get(id);
    if (pending === undefined || pending.stage === 'collecting') return;
    pending.stage = 'collecting';
    try {
      const job = await this.#watchdog.watch(this.#queue.getJob(id));
      if (!job) throw queueError(`The job was removed from Redis at ${this.#address}, or lost`);
      // From here the reply is safe, even if the link breaks.
      this.#jobs.delete(id);
      await this.#remove(id);
      pending.resolve(job);
    } catch (error) {
      this.#jobs.delete(id);
      pending.reject(redisError(this.#address, error));
    }
  }

  /** Whether the job is gone. One that stays is solved, and then expires unread. */
  #remove(id: string): Promise<boolean> {
    return this.#watchdog.watch(this.#queue.remove(id)).then(Boolean, () => false);
  }

  async #poll(): Promise<void> {
    if (this.#isPolling) return;
    this.#isPolling = true;
    // A check that Redis refuses, as it does while it starts up, is made again next time.
    await this.#checkOldest().catch(() => undefined);
    this.#isPolling = false;
  }

  async #checkOldest(): Promise<void> {
    for (const [id, { stage }] of this.#jobs) {
      if (stage !== 'queued') continue;
      const state = await this.#watchdog.watch(this.#queue.getJobState(id));
      // Jobs are taken in order, so the younger ones wait too, and each would cost Redis a search.
      if (state === 'waiting') return;
      if (state === 'completed' || state === 'failed' || state === 'unknown')
        void this.#collect(id);
    }
  }

  #giveUp(seconds: number): void {
    const reason = this.#lastError ? ` (${reasonOf(this.#lastError)})` : '';
    this.#break(queueError(`Redis at ${this.#address} has not answered for ${seconds} s${reason}`));
  }

  #break(failure: ConeprogError): void {
    if (this.#isBroken) return;
    this.#isBroken = true;
    clearInterval(this.#poller);
    this.#watchdog.stop(failure);
    for (const pending of this.#jobs.values()) pending.reject(failure);
    this.#jobs.clear();
    // BullMQ 5 throws where nobody can catch it if a queue is closed and then fails to connect.
    const closeQueue = this.#queue.waitUntilReady().then(() => this.#queue.close());
    // The loop that reads events stops at once, but these may never settle if Redis is away.
    void Promise.allSettled([this.#events.close(), closeQueue]);
    this.#redis.end();
  }
}
