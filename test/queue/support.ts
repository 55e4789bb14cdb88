import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Queue, Worker } from 'bullmq';
import { coneprog, type Problem, type Result, type Vector } from 'coneprog';
import { type RedisConnection, SolveQueue, startWorker, type WorkerSettings } from 'coneprog/queue';
import { Redis } from 'ioredis';
import { expect, it, type Mock, onTestFinished, type TestContext, vi } from 'vitest';
import { HOST, type RedisServer, startRedis } from './redisServer.js';

/** Vitest's own `onTestFinished` cannot tell which of several running tests has called it. */
const concurrentTest = new AsyncLocalStorage<TestContext>();

export function itConcurrently(name: string, body: () => Promise<void>) {
  it.concurrent(name, (context) => concurrentTest.run(context, body));
}

export function afterTest(cleanUp: () => void | Promise<void>) {
  (concurrentTest.getStore()?.onTestFinished ?? onTestFinished)(cleanUp);
}

/** Minimises x + y on the disc of this radius, so the least cost is −√2 × radius. */
export function disc(radius: number): Problem {
  const A = [
    [1, 0],
    [0, 1],
  ];
  return { f: [1, 1], socConstraints: { A, b: [0, 0], d: [0, 0], gamma: -radius } };
}

export function expectDisc(result: Result, radius: number) {
  expect(result.exitflag).toBe(1);
  expect(result.fval! / radius).toBeCloseTo(-Math.SQRT2, 4);
}

/** Compares every bit but those of the time with a solve in this process. */
export function expectSameAsLocal(result: Result<unknown>, problem: Problem<Vector>) {
  const local = coneprog({ ...problem, options: { ...problem.options, Display: 'off' } });
  local.output.time = result.output.time;
  expect(result).toStrictEqual(local);
  expect(JSON.stringify(result)).toBe(JSON.stringify(local));
}

export function eventually<Value>(check: () => Value | Promise<Value>) {
  return vi.waitFor(check, { timeout: 60_000, interval: 10 });
}

/** The error with which a promise rejects. */
export function failureOf(promise: Promise<unknown>) {
  return promise.then(
    () => expect.unreachable('It should have been rejected'),
    (error) => error,
  );
}

/** A Redis for the current test alone. */
export async function ownRedis(...settings: string[]) {
  const redis = await startRedis(...settings);
  afterTest(redis.stop);
  return redis;
}

export function clientOf({ url }: RedisServer) {
  const client = new Redis(url);
  afterTest(() => client.disconnect());
  return client;
}

/** A client and a worker on one connection. */
export function serveOn(connection: RedisConnection) {
  const onError = vi.fn();
  const [queue, worker] = [new SolveQueue({ connection }), startWorker({ connection, onError })];
  afterTest(async () => void (await Promise.all([queue.close(), worker.close()])));
  return { queue, onError };
}

export function messagesOf(onError: Mock): string[] {
  return onError.mock.calls.map(([error]) => error.message);
}

/** Runs an ES module in a process of its own, which ends with the test at the latest. */
export function runModule(source: string, env: Record<string, string>) {
  const child = spawn(process.execPath, ['--input-type=module', '--eval', source], {
    env: { ...process.env, ...env },
  });
  afterTest(() => void child.kill('SIGKILL'));
  const printed = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (printed.stdout += text));
  child.stderr.on('data', (text) => (printed.stderr += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...printed }));
  return { child, printed, ended };
}

/** A queue of a new name, and ways to serve and inspect it. All are closed when the test ends. */
export function openQueue(redis: Pick<RedisServer, 'port' | 'url'>) {
  const name = randomUUID();
  const connection = { host: HOST, port: redis.port };
  const queue = new SolveQueue({ connection: redis.url, name });
  afterTest(() => queue.close());

  function inspect() {
    const client = new Redis({ ...connection, maxRetriesPerRequest: null });
    const jobs = new Queue(name, { connection: client }).on('error', () => undefined);
    afterTest(() => client.disconnect());
    return {
      client,
      jobs,
      waitFor: (state: 'waiting' | 'active' | 'completed' | 'failed', count: number) =>
        eventually(async () => expect(await jobs.getJobCountByTypes(state)).toBe(count)),
      /** The keys of jobs, whose ids are UUIDs. */
      jobKeys: () => client.keys(`bull:${name}:*-*-*`),
      async events(kind: string) {
        const entries = await client.xrange(`bull:${name}:events`, '-', '+');
        return entries.map(([, fields]) => fields).filter((fields) => fields[1] === kind);
      },
    };
  }

  function serve(settings: Partial<WorkerSettings> = {}) {
    const worker = startWorker({ connection, name, ...settings });
    afterTest(() => worker.close());
    return worker;
  }

  /** Takes the next job with plain BullMQ, to play a worker that the test controls. */
  async function take(lockDuration = 60_000) {
    const worker = new Worker(name, null, { connection, lockDuration });
    afterTest(() => worker.close(true));
    const token = randomUUID();
    const job = await eventually(async () => {
      const next = await worker.getNextJob(token, { block: false });
      if (!next) throw new Error('No job is waiting');
      return next;
    });
    return { job, complete: () => job.moveToCompleted(null, token, false) };
  }

  return { name, queue, inspect, serve, take };
}
