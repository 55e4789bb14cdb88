import { ConeprogError } from 'coneprog';
import { SolveQueue } from 'coneprog/queue';
import { expect, it, onTestFinished, vi } from 'vitest';
import { HOST } from './redisServer.js';
import {
  disc,
  eventually,
  expectDisc,
  failureOf,
  openQueue,
  ownRedis,
  runModule,
} from './support.js';

const ON_DISK = ['--appendonly', 'yes', '--appendfsync', 'always'];

function expectQueueError(error: unknown, message: RegExp) {
  expect(error).toBeInstanceOf(ConeprogError);
  expect(error).toMatchObject({
    code: 'ERR_CONEPROG_QUEUE',
    message: expect.stringMatching(message),
  });
}

it('names an unreachable Redis, and works once it is there', async () => {
  const redis = await ownRedis();
  await redis.kill();
  const { queue, serve, inspect } = openQueue(redis);
  const onError = vi.fn();
  serve({ onError });
  const refused = new RegExp(`Redis at ${HOST}:${redis.port}: .*ECONNREFUSED`);
  expectQueueError(await failureOf(queue.solve(disc(1))), refused);
  await eventually(() => expect(onError).toHaveBeenCalled());

  await redis.revive();
  expectDisc(await queue.solve(disc(2)), 2);
  expect(await inspect().events('added')).toHaveLength(1);
  expect(onError).toHaveBeenCalledOnce();
  expectQueueError(onError.mock.calls[0][0], refused);
});

it('reports a wrong password without showing it', async () => {
  const redis = await ownRedis('--requirepass', 'right');
  const queue = new SolveQueue({ connection: `redis://:mistaken@${HOST}:${redis.port}` });
  onTestFinished(() => queue.close());
  const error = await failureOf(queue.solve(disc(1)));
  expectQueueError(error, /WRONGPASS/);
  expect(error.message).not.toContain('mistaken');
  expect(error.cause).toBeUndefined();
});

it('rides out a restart of a Redis that keeps its data', async () => {
  const redis = await ownRedis(...ON_DISK);
  const { queue, serve, inspect } = openQueue(redis);
  const before = queue.solve(disc(1));
  await inspect().waitFor('waiting', 1);
  await redis.kill();
  const during = queue.solve(disc(2));
  await redis.revive();
  serve();
  expectDisc(await before, 1);
  expectDisc(await during, 2);
});

it('rejects a job that Redis has lost, or that someone has removed', async () => {
  const redis = await ownRedis();
  const { queue, inspect } = openQueue(redis);
  const { client, jobs, waitFor } = inspect();
  const removeJob = async () => (await jobs.getWaiting())[0].remove();
  for (const lose of [removeJob, () => client.flushall()]) {
    const failure = failureOf(queue.solve(disc(1)));
    await waitFor('waiting', 1);
    await lose();
    expectQueueError(await failure, /removed from Redis .* or lost/);
  }
});

it('gives up on a Redis that has fallen silent, though new solves keep coming', async () => {
  const redis = await ownRedis();
  const { queue, inspect } = openQueue(redis);
  const failure = failureOf(queue.solve(disc(1)));
  await inspect().waitFor('waiting', 1);
  redis.freeze();
  const traffic = setInterval(() => queue.solve(disc(1)).catch(() => undefined), 200);
  const error = await failure.finally(() => clearInterval(traffic));
  expectQueueError(error, /has not answered for 10 s/);
});

it('refuses a job for which Redis has no memory', async () => {
  const redis = await ownRedis('--maxmemory', '1');
  const error = await failureOf(openQueue(redis).queue.solve(disc(1)));
  expect(error).toMatchObject({
    code: 'ERR_CONEPROG_LIMIT',
    message: expect.stringContaining('out of memory'),
  });
});

it('has a worker wait quietly while Redis is full, and go on afterwards', async () => {
  const redis = await ownRedis();
  const { queue, serve, inspect } = openQueue(redis);
  const { client, waitFor } = inspect();
  const solving = queue.solve(disc(3));
  await waitFor('waiting', 1);
  await client.config('SET', 'maxmemory', '1');
  const onError = vi.fn();
  serve({ onError });
  const refusals = async () => Number(/OOM:count=(\d+)/.exec(await client.info('errorstats'))?.[1]);
  await eventually(async () => expect(await refusals()).toBeGreaterThan(3));
  // A worker that asked again at once would be refused about as often as Redis answers these.
  for (let k = 0; k < 500; k++) await client.ping();
  await client.config('SET', 'maxmemory', '0');
  expectDisc(await solving, 3);
  expect(await refusals()).toBeLessThan(15);
  const messages = onError.mock.calls.map(([error]) => error.message);
  expect(messages[0]).toContain('out of memory');
  expect(messages).toEqual([...new Set(messages)]);
});

it.each(['client-query-buffer-limit', 'proto-max-bulk-len'])(
  'fails a reply or a job above %s, and goes on to the next',
  async (limit) => {
    const { queue, serve, inspect } = openQueue(await ownRedis(`--${limit}`, '1mb'));
    serve({ onError: () => undefined });
    // A reply has three vectors for each one of this job.
    const ofSize = (n: number) => queue.solve({ f: new Float64Array(n) });
    const [large, next] = [failureOf(ofSize(60_000)), queue.solve(disc(1))];
    expectQueueError(await large, new RegExp(`too large .*${limit}`));
    expectDisc(await next, 1);
    expect(await inspect().events('active')).toHaveLength(2);
    expectQueueError(await failureOf(ofSize(200_000)), new RegExp(`too large .*${limit}`));
    expectDisc(await queue.solve(disc(2)), 2);
  },
);

it('closes, and lets the process end, after Redis has gone for good', async () => {
  const redis = await ownRedis();
  const { child, printed, ended } = runModule(
    `import { once } from 'node:events';
     import { SolveQueue, startWorker } from 'coneprog/queue';
     const connection = process.env.REDIS_URL;
     const onError = () => {};
     const [queue, worker] = [new SolveQueue({ connection }), startWorker({ connection, onError })];
     await queue.solve({ f: [1], lb: [0] });
     console.log('connected');
     await once(process.stdin.resume(), 'end');
     const latecomer = startWorker({ connection, onError });
     await queue.solve({ f: [1], lb: [0] }).catch((error) => console.log(error.message));
     await Promise.all([queue.close(), worker.close(), latecomer.close()]);
     console.log('closed');`,
    { REDIS_URL: redis.url },
  );
  await eventually(() => expect(printed.stdout).toContain('connected'));
  await redis.kill();
  child.stdin.end();
  expect(await ended).toEqual({
    status: 0,
    stdout: expect.stringMatching(/has not answered for 10 s \(.*ECONNREFUSED.*\)\nclosed\n$/),
    stderr: '',
  });
});
