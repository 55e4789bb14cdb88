import { setTimeout as sleep } from 'node:timers/promises';
import type { Job, Processor, Worker, WorkerOptions } from 'bullmq';
import { loadPeers } from './peers.js';

/** How long a worker waits to try again what Redis has refused. BullMQ 5's own 15 s would outlive `close`. */
export const RETRY_DELAY_MS = 1000;

/** A BullMQ worker, mended. Its methods' arguments differ between releases, so all are passed on. */
export function createWorker(
  name: string,
  work: Processor<unknown>,
  options: WorkerOptions,
): Worker<unknown> {
  class MendedWorker extends loadPeers().bullmq.Worker<unknown> {
    /** Jobs that Redis has locked for this worker, and that it has not begun. */
    readonly #taken = new Set<Job<unknown>>();

    /** BullMQ asks again at once, without end, when a full or read-only Redis refuses to give a job. */
    protected override async moveToActive(...args: Parameters<Worker['moveToActive']>) {
      try {
        return await super.moveToActive(...args);
      } catch (error) {
        await sleep(RETRY_DELAY_MS, undefined, { ref: false });
        throw error;
      }
    }

    protected override async nextJobFromJobData(...args: Parameters<Worker['nextJobFromJobData']>) {
      const job = await super.nextJobFromJobData(...args);
      if (job) this.#taken.add(job);
      return job;
    }

    override processJob(...args: Parameters<Worker<unknown>['processJob']>) {
      this.#taken.delete(args[0]);
      return super.processJob(...args);
    }

    /** Some releases of BullMQ 5 drop the jobs that arrive meanwhile, which would stay locked. */
    override async pause(): Promise<void> {
      await super.pause();
      await Promise.all([...this.#taken].map((job) => job.moveToDelayed(Date.now(), job.token)));
    }
  }
  return new MendedWorker(name, work, { ...options, runRetryDelay: RETRY_DELAY_MS });
}
