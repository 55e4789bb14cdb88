import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { ConeprogError } from '../ConeprogError.js';
import { addon } from '../solve/addon.js';
import { solveInBackground } from '../solve/background.js';
import { buildResult } from '../solve/result.js';
import { SECOND_MS } from '../support/constants.js';
import { VersionError } from './codecs.js';
import { createWorker } from './createWorker.js';
import { isOversize, redisError } from './errors.js';
import { type OpenClient, openClient } from './openClient.js';
import { loadPeers } from './peers.js';
import { isReplicaRefusal } from './Resends.js';
import type { CheckedWorkerSettings } from './settings.js';
import { SILENCE_SECONDS } from './Watchdog.js';
import { isReply, readJob, readReply, type Reply, writeReply } from './wire.js';

/** A job may outlive this many workers. One that takes yet another down is probably the cause. */
const MOST_RECOVERIES = 2;
/**
 * How often to look for the jobs of dead workers. A check holds off those of all the queue's workers
 * for this long, so it must not grow with one worker's `lockTime`.
 */
const STALLED_CHECK_MS = 500;

/** A BullMQ worker that answers each job with its result or its error. */
export class QueueWorker {
  readonly #address: string;
  readonly #redis: OpenClient;
  readonly #worker: Worker<unknown>;
  /** Each attempt fails in the same words, which are reported once until things go well again. */
  readonly #reported = new Set<string>();
  /** Jobs whose reply is not yet stored, and those of them that are still being solved. */
  #unanswered = 0;
  #solving = 0;
  #hasStarted = false;
  #closed: Promise<void> | undefined;

  constructor({ name, connection, concurrency, lockTime, onError }: CheckedWorkerSettings) {
    const { UnrecoverableError } = loadPeers().bullmq;
    // A worker with no solver would take every job and fail it.
    addon();

    const work = async (job: Job<unknown>): Promise<void> => {
      // A reply is there already if the last worker died between storing it and saying so.
      const reply = isReply(job.data) ? readReply(job.data) : await this.#answer(job);
      if (reply instanceof ConeprogError) throw new UnrecoverableError(reply.message);
    };
    this.#address = connection.address;
    this.#redis = openClient(connection);
    this.#worker = createWorker(name, work, {
      connection: this.#redis.client,
      concurrency,
      lockDuration: Math.round(lockTime * SECOND_MS),
      stalledInterval: STALLED_CHECK_MS,
      maxStalledCount: MOST_RECOVERIES,
      autorun: false,
    });

    this.#redis.client.on('ready', () => {
      // A replica takes every new connection, and is no better for it.
      for (const message of this.#reported)
        if (!isReplicaRefusal(message)) this.#reported.delete(message);
      void this.#shortenStalledCheck().catch(() => undefined);
    });
    this.#worker.on('completed', () => this.#reported.clear());
    this.#worker.on('error', (cause) => {
      // An attempt to connect that `close` has cut short is no trouble.
      if (this.#closed && !this.#hasStarted) return;
      const error = redisError(connection.address, cause);
      if (this.#reported.has(error.message)) return;
      this.#reported.add(error.message);
      onError(error);
    });
    this.#run().catch((cause: unknown) => this.#worker.emit('error', cause as Error));
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  /**
   * BullMQ 5 throws where nobody can catch it if a worker is closed and then fails to connect. One
   * that starts only once it has connected has nothing to close until then.
   */
  async #run(): Promise<void> {
    await this.#worker.waitUntilReady();
    if (this.#closed) return;
    this.#hasStarted = true;
    await this.#worker.run();
  }

  /** BullMQ's gentle `close` waits for ever on a Redis that is away, and cannot be forced later. */
  async #close(): Promise<void> {
    if (this.#hasStarted) {
      await this.#finishJobs();
      await this.#worker.close(true);
    }
    this.#redis.end();
  }

  async #answer(job: Job<unknown>): Promise<Reply> {
    this.#unanswered++;
    this.#solving++;
    try {
      const reply = await solve(job.data).finally(() => this.#solving--);
      // During an upgrade, the next attempt may reach a worker that can read the job.
      const isLastAttempt = job.attemptsMade + 1 >= (job.opts.attempts ?? 1);
      if (reply instanceof VersionError && !isLastAttempt) throw reply;
      return await this.#store(job, reply);
    } finally {
      this.#unanswered--;
    }
  }

  /**
   * The reply replaces the problem as the job's data. As a return value, BullMQ would also send it
   * to every client, and keep it among the queue's last 10,000 events.
   */
  async #store(job: Job<unknown>, reply: Reply): Promise<Reply> {
    try {
      await job.updateData(writeReply(reply));
      return reply;
    } catch (error) {
      if (!isOversize(error)) throw error;
      // Solving it again would give the same result.
      const failure = redisError(this.#address, error);
      await job.updateData(writeReply(failure));
      return failure;
    }
  }

  /** A worker of an earlier release can leave the checks held off for a third of its `lockTime`. */
  async #shortenStalledCheck(): Promise<void> {
    const { client } = this.#redis;
    const key = this.#worker.toKey('stalled-check');
    if ((await client.pttl(key)) > STALLED_CHECK_MS) await client.pexpire(key, STALLED_CHECK_MS);
  }

  /** Waits for the solves however long they take, and then for Redis, but not for long. */
  async #finishJobs(): Promise<void> {
    const finished = Promise.allSettled([this.#worker.pause()]);
    const isWorthWaiting = (): boolean =>
      this.#unanswered > 0 || this.#redis.client.status === 'ready';
    let idleSeconds = 0;
    while (idleSeconds < SILENCE_SECONDS && isWorthWaiting()) {
      const timer = new AbortController();
      const outcome = await Promise.race([finished, sleep(SECOND_MS, 'waiting', timer)]);
      timer.abort();
      if (outcome !== 'waiting') return;
      idleSeconds = this.#solving > 0 ? 0 : idleSeconds + 1;
    }
  }
}

async function solve(data: unknown): Promise<Reply> {
  try {
    return buildResult(await solveInBackground(readJob(data)));
  } catch (error) {
    if (error instanceof ConeprogError) return error;
    throw error;
  }
}
