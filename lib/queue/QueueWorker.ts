import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { ConeprogError } from '../ConeprogError.js';
import { addon } from '../solve/addon.js';
import { solveInBackground } from '../solve/background.js';
import { buildResult } from '../solve/result.js';
import { SECOND_MS } from '../support/constants.js';
import { VersionError } from './codecs.js';
import { createWorker, RETRY_DELAY_MS } from './createWorker.js';
import { isOversize, queueError, redisError } from './errors.js';
import { type OpenClient, openClient } from './openClient.js';
import { loadPeers } from './peers.js';
import { Reporter } from './Reporter.js';
import type { CheckedWorkerSettings } from './settings.js';
import { SILENCE_SECONDS } from './SocketWatch.js';
import { isReply, readJob, readReply, type Reply, writeReply } from './wire.js';

/** A job may outlive this many workers. One that takes yet another down is probably the cause. */
const MOST_RECOVERIES = 2;
/**
 * How often to look for the jobs of dead workers. A check holds off those of all the queue's workers
 * for this long, so it must not grow with one worker's `lockTime`.
 */
const STALLED_CHECK_MS = 500;

/** A BullMQ worker and its connections. BullMQ never repeats a start that fails, so we make new ones. */
interface Attempt {
  readonly redis: OpenClient;
  readonly worker: Worker<unknown>;
  stage: 'starting' | 'running' | 'over';
}

/** Keeps a BullMQ worker running, which answers each job with its result or its error. */
export class QueueWorker {
  readonly #settings: CheckedWorkerSettings;
  readonly #reporter: Reporter;
  #attempt: Attempt;
  #restart: NodeJS.Timeout | undefined;
  /** Jobs whose reply is not yet stored, and those of them that are still being solved. */
  #unanswered = 0;
  #solving = 0;
  #closed: Promise<void> | undefined;

  constructor(settings: CheckedWorkerSettings) {
    loadPeers();
    // A worker with no solver would take every job and fail it.
    addon();
    this.#settings = settings;
    this.#reporter = new Reporter(settings.onError);
    this.#attempt = this.#start();
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#close());
  }

  #start(): Attempt {
    const { name, connection, concurrency, lockTime } = this.#settings;
    const redis = openClient(connection, {
      onConnected: () => {
        if (attempt.stage === 'running') this.#resume(attempt);
      },
      onSilence: () => {
        const message = `Redis at ${connection.address} has stopped answering. Connecting again`;
        this.#report(attempt, queueError(message));
      },
    });
    const worker = createWorker(name, (job) => this.#work(job), {
      connection: redis.client,
      concurrency,
      lockDuration: Math.round(lockTime * SECOND_MS),
      stalledInterval: STALLED_CHECK_MS,
      maxStalledCount: MOST_RECOVERIES,
      autorun: false,
    });
    const attempt: Attempt = { redis, worker, stage: 'starting' };
    worker.on('completed', () => {
      this.#reporter.noteSuccess();
    });
    worker.on('error', (cause) => {
      this.#report(attempt, cause);
    });
    this.#run(attempt).catch(async (cause: unknown) => {
      this.#report(attempt, cause);
      await end(attempt);
      if (this.#closed) return;
      this.#restart = setTimeout(() => (this.#attempt = this.#start()), RETRY_DELAY_MS);
    });
    return attempt;
  }

  async #run(attempt: Attempt): Promise<void> {
    await attempt.worker.waitUntilReady();
    if (this.#closed) return;
    attempt.stage = 'running';
    this.#resume(attempt);
    await attempt.worker.run();
  }

  #resume(attempt: Attempt): void {
    this.#reporter.noteConnection();
    void shortenStalledCheck(attempt).catch(() => undefined);
  }

  #report({ stage }: Attempt, cause: unknown): void {
    // Whatever we have cut short ourselves is no trouble.
    if (stage === 'over') return;
    this.#reporter.report(redisError(this.#settings.connection.address, cause));
  }

  async #close(): Promise<void> {
    clearTimeout(this.#restart);
    if (this.#attempt.stage === 'running') await this.#finishJobs();
    await end(this.#attempt);
  }

  async #work(job: Job<unknown>): Promise<void> {
    // A reply is there already if the last worker died between storing it and saying so.
    const reply = isReply(job.data) ? readReply(job.data) : await this.#answer(job);
    if (!(reply instanceof ConeprogError)) return;
    const { UnrecoverableError } = loadPeers().bullmq;
    throw new UnrecoverableError(reply.message);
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
      const failure = redisError(this.#settings.connection.address, error);
      await job.updateData(writeReply(failure));
      return failure;
    }
  }

  /** Waits for the solves however long they take, and then for Redis, but not for long. */
  async #finishJobs(): Promise<void> {
    const { worker, redis } = this.#attempt;
    const finished = Promise.allSettled([worker.pause()]);
    const isWorthWaiting = (): boolean => this.#unanswered > 0 || redis.client.status === 'ready';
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

async function end(attempt: Attempt): Promise<void> {
  const wasRunning = attempt.stage === 'running';
  attempt.stage = 'over';
  // BullMQ's gentle `close` waits for ever on a Redis that is away, and cannot be forced later. And
  // BullMQ 5 throws where nobody can catch it if a worker is closed and then fails to connect.
  if (wasRunning) await attempt.worker.close(true);
  attempt.redis.end();
}

/** A worker of an earlier release can leave the checks held off for a third of its `lockTime`. */
async function shortenStalledCheck({ redis: { client }, worker }: Attempt): Promise<void> {
  const key = worker.toKey('stalled-check');
  if ((await client.pttl(key)) > STALLED_CHECK_MS) await client.pexpire(key, STALLED_CHECK_MS);
}

async function solve(data: unknown): Promise<Reply> {
  try {
    return buildResult(await solveInBackground(readJob(data)));
  } catch (error) {
    if (error instanceof ConeprogError) return error;
    throw error;
  }
}
