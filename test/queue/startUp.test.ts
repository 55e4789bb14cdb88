// Whatever keeps a worker or a client from starting, until someone puts it right.
import { setTimeout as sleep } from 'node:timers/promises';
import { type RedisConnection, SolveQueue, startWorker } from 'coneprog/queue';
import { Redis } from 'ioredis';
import { describe, expect, vi } from 'vitest';
import { startProxy } from './proxy.js';
import { HOST } from './redisServer.js';
import {
  afterTest,
  clientOf,
  disc,
  eventually,
  expectDisc,
  failureOf,
  itConcurrently,
  messagesOf,
  ownRedis,
  runModule,
  serveOn,
} from './support.js';

vi.setConfig({ maxConcurrency: Infinity });

const PASSWORD = 'secret';
/** Long enough for a worker to try several times. */
const RETRIES_MS = 2500;

const inTime = () => ({ signal: AbortSignal.timeout(30_000) });

/** Both sides name the fault, and work once `mend` has been called. */
async function expectRecovery(connection: RedisConnection, words: RegExp, mend: () => unknown) {
  const { queue, onError } = serveOn(connection);
  const error = await failureOf(queue.solve({ ...disc(1), options: inTime() }));
  expect(error).toMatchObject({
    code: 'ERR_CONEPROG_QUEUE',
    message: expect.stringMatching(words),
  });
  await eventually(() => expect(messagesOf(onError)).toContainEqual(expect.stringMatching(words)));
  await sleep(RETRIES_MS);
  const messages = messagesOf(onError);
  expect(messages).toEqual([...new Set(messages)]);
  expect([error.message, ...messages].join()).not.toContain(PASSWORD);
  await mend();
  expectDisc(await queue.solve({ ...disc(2), options: inTime() }), 2);
}

describe.concurrent('at the start', () => {
  for (const [fault, rule, words] of [
    ['INFO is denied', '-info', /needs the INFO command/],
    ['scripts are denied', '-@scripting', /NOPERM/],
    ['the keys are denied', 'resetkeys', /NOPERM/],
    ['SELECT is denied', '-select', /NOPERM.*select/],
    ['the user is switched off', 'off', /WRONGPASS/],
    ['the password is wrong', 'resetpass', /WRONGPASS/],
  ] as const) {
    itConcurrently(`${fault}, and both sides work once that is mended`, async () => {
      const redis = await ownRedis();
      const control = clientOf(redis);
      const allow = (...rules: string[]) =>
        control.call('ACL', 'SETUSER', 'solver', 'on', `>${PASSWORD}`, '~*', '+@all', ...rules);
      await allow(rule);
      const started = performance.now();
      await expectRecovery(`redis://solver:${PASSWORD}@${HOST}:${redis.port}/1`, words, allow);

      expect(await control.dbsize()).toBe(0);
      const count = async (name: string) =>
        Number(new RegExp(`${name}:(\\d+)`).exec(await control.info())?.[1]);
      // Two connections that each pause for half a second, and those of the client and this test.
      const most = (4 * (performance.now() - started)) / 1000 + 8;
      expect(await count('total_connections_received')).toBeLessThan(most);
      await eventually(async () => expect(await count('connected_clients')).toBe(5));
    });
  }

  itConcurrently('Redis is too old, and both sides work once it is replaced', async () => {
    let version = 'redis_version:4';
    const { url } = await startProxy({
      port: (await ownRedis()).port,
      onData: (text) => text.replace(/redis_version:\d/, version),
    });
    await expectRecovery(url, /Redis version needs to be/, () => (version = '$&'));
  });

  for (const [form, connectionTo] of Object.entries<(url: string) => RedisConnection>({
    'a URL': (url) => `${url}/99`,
    'a query': (url) => `${url}?db=99`,
    'an option': (url) => ({ url, db: 99, enableReadyCheck: false }),
  })) {
    itConcurrently(`the database of ${form} is missing, and no other is used`, async () => {
      const [small, large] = [await ownRedis(), await ownRedis('--databases', '100')];
      const route = { port: small.port };
      const { url } = await startProxy(route);
      await expectRecovery(connectionTo(url), /DB index is out of range/, async () => {
        expect(await clientOf(small).info('commandstats')).not.toMatch(/eval|bzpopmin|xread/);
        route.port = large.port;
      });
      expect((await clientOf(large).info('keyspace')).match(/db\d+/g)).toEqual(['db99']);
    });
  }

  itConcurrently('the database is missing after a reconnection, and no other is used', async () => {
    const [small, large] = [await ownRedis(), await ownRedis('--databases', '100')];
    const route = { port: large.port };
    const { url, passages } = await startProxy(route);
    const { queue, onError } = serveOn(`${url}/99`);
    expectDisc(await queue.solve(disc(1)), 1);
    route.port = small.port;
    for (const passage of passages) passage.hangUp();
    const during = queue.solve(disc(2));
    during.catch(() => undefined);
    await eventually(() => expect(messagesOf(onError).join()).toContain('DB index'));
    await sleep(RETRIES_MS);
    expect(await clientOf(small).info('commandstats')).not.toMatch(/eval|bzpopmin|xread/);
    route.port = large.port;
    expectDisc(await during, 2);
    expect(messagesOf(onError).join()).toContain('has no database of that number');
  });

  itConcurrently('Redis is loading, which a worker reports and both sides wait for', async () => {
    // Redis answers between pieces of 1 kB, and takes 0.1 s for each key until told otherwise.
    const slowly = [
      '--key-load-delay',
      '100000',
      '--loading-process-events-interval-bytes',
      '1024',
    ];
    const redis = await ownRedis('--rdbcompression', 'no', ...slowly);
    const control = new Redis(redis.url, { enableReadyCheck: false }).on('error', () => undefined);
    afterTest(() => control.disconnect());
    await Promise.all(Array.from({ length: 300 }, (_, k) => control.set(`${k}`, ' '.repeat(1024))));
    await control.save();
    await redis.kill();
    const loaded = redis.revive();
    await eventually(async () => expect(await control.info()).toMatch(/^loading:1/m));
    const { queue, onError } = serveOn(redis.url);
    const solving = queue.solve(disc(1));
    solving.catch(() => undefined);
    await eventually(() => expect(onError).toHaveBeenCalled());
    await control.config('SET', 'key-load-delay', '0');
    expectDisc(await solving, 1);
    expect(messagesOf(onError)).toEqual([expect.stringContaining('still loading')]);
    await loaded;
  });

  itConcurrently('Redis has no AUTH, and its words do not show the password', async () => {
    const redis = await ownRedis('--rename-command', 'AUTH', '', '--rename-command', 'HELLO', '');
    const queue = new SolveQueue({ connection: { url: redis.url, password: PASSWORD } });
    afterTest(() => queue.close());
    const { message } = await failureOf(queue.solve(disc(1)));
    expect(message).toContain('unknown command');
    expect(message).not.toContain(PASSWORD);
  });

  itConcurrently('ioredis cannot even open a socket, and the worker keeps trying', async () => {
    const redis = await ownRedis();
    const read = vi.fn(() => 'not a key');
    const tls = Object.defineProperty({}, 'key', { get: read, enumerable: true });
    const onError = vi.fn();
    const worker = startWorker({ connection: { url: redis.url, tls }, onError });
    afterTest(() => worker.close());
    await eventually(() => expect(read.mock.calls.length).toBeGreaterThan(4));
    expect(onError.mock.calls[0][0].code).toBe('ERR_CONEPROG_QUEUE');
  });

  itConcurrently('a worker that cannot start keeps its process alive, quietly', async () => {
    const redis = await ownRedis(...'--user default on nopass ~* &* +@all -info'.split(' '));
    const { ended } = runModule(
      `import { startWorker } from 'coneprog/queue';
       process.removeAllListeners('warning').on('warning', ({ message }) => console.log(message));
       const worker = startWorker({
         connection: process.env.REDIS_URL,
         onError() { throw new Error('onError has thrown'); },
       });
       setTimeout(() => worker.close().then(() => console.log('closed')), ${RETRIES_MS}).unref();`,
      { REDIS_URL: redis.url },
    );
    expect(await ended).toEqual({ status: 0, stdout: 'onError has thrown\nclosed\n', stderr: '' });
  });
});
