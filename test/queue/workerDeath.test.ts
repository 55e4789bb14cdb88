import { afterAll, expect, it, vi } from 'vitest';
import { denoising } from '#models/index';
import { startRedis } from './redisServer.js';
import {
  disc,
  eventually,
  expectDisc,
  expectSameAsLocal,
  failureOf,
  messagesOf,
  openQueue,
  runModule,
} from './support.js';

const redis = await startRedis();
afterAll(redis.stop);

/** A process that starts its worker when told to, and prints a line for each solve that ends. */
async function workerProcess(name: string) {
  const { child, printed, ended } = runModule(
    `import { subscribe } from 'node:diagnostics_channel';
     import { startWorker } from 'coneprog/queue';
     const { REDIS_URL: connection, QUEUE: name } = process.env;
     subscribe('coneprog:timings', () => console.log('solved'));
     process.stdin.once('data', () => startWorker({ connection, name, lockTime: 5 }));
     console.log('loaded');`,
    { REDIS_URL: redis.url, QUEUE: name },
  );
  await eventually(() => expect(printed.stdout).toContain('loaded'));
  return {
    start: () => child.stdin.write('\n'),
    solves: () => printed.stdout.split('solved').length - 1,
    kill: () => child.kill('SIGKILL') && ended,
  };
}

it('answers 100 jobs on two worker processes, of which one is killed in mid-solve', async () => {
  const { name, queue, inspect } = openQueue(redis);
  const { waitFor, events, jobKeys } = inspect();
  const [victim, survivor] = await Promise.all([workerProcess(name), workerProcess(name)]);
  const long = denoising(150).problem;
  const radii = Array.from({ length: 99 }, (_, k) => k + 1);
  const interrupted = queue.solve(long);
  const others = Promise.all(radii.map((radius) => queue.solve(disc(radius))));
  await waitFor('waiting', 100);

  victim.start();
  await waitFor('active', 1);
  survivor.start();
  await eventually(() => expect(survivor.solves()).toBeGreaterThan(0));
  await victim.kill();
  expect(victim.solves()).toBe(0);

  (await others).forEach((result, k) => expectDisc(result, radii[k]));
  const result = await interrupted;
  expect(result.exitflag).toBe(1);
  expectSameAsLocal(result, long);
  expect(await events('stalled')).toHaveLength(1);
  await eventually(() => expect(survivor.solves()).toBe(100));
  expect(await jobKeys()).toEqual([]);
});

it('says once, and plainly, that a live worker has lost its lock', async () => {
  const { name, queue, serve, inspect } = openQueue(redis);
  const { client } = inspect();
  const onError = vi.fn();
  const solving = queue.solve(denoising(120).problem);
  serve({ onError });
  await eventually(async () => {
    const [lock] = await client.keys(`bull:${name}:*:lock`);
    expect(await client.del(lock)).toBe(1);
  });
  expect((await solving).exitflag).toBe(1);
  await eventually(() => expect(onError).toHaveBeenCalled());
  expect(messagesOf(onError)).toEqual([expect.stringMatching(/lock on a job ran out/)]);
});

it('gives up on a job that three workers have died on', async () => {
  const { name, queue, serve, take, inspect } = openQueue(redis);
  const failure = failureOf(queue.solve(disc(1)));
  const { job } = await take(1);
  // BullMQ's count of the times that the job has already been recovered, under both its names.
  await inspect().client.hset(`bull:${name}:${job.id}`, { stc: 2, stalledCounter: 2 });
  serve({ lockTime: 1 });
  expect(await failure).toMatchObject({
    code: 'ERR_CONEPROG_QUEUE',
    message: expect.stringMatching(/No worker could finish the job: .*stalled/),
  });
});

it.each(['a worker', 'a worker of an earlier release'])(
  'recovers a job promptly after %s with a lockTime of a day',
  async (who) => {
    const { name, queue, serve, take, inspect } = openQueue(redis);
    const { client } = inspect();
    const key = `bull:${name}:stalled-check`;
    if (who === 'a worker') {
      const patient = serve({ lockTime: 86_400 });
      await eventually(async () => expect(await client.exists(key)).toBe(1));
      await patient.close();
      expect(await client.pttl(key)).toBeLessThan(1000);
    } else await client.set(key, 1, 'EX', 86_400 / 3);
    const solving = queue.solve(disc(2));
    await take(1);
    serve({ lockTime: 1 });
    expectDisc(await solving, 2);
  },
);
