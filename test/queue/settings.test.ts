import { ConeprogError } from 'coneprog';
import { type RedisConnection, SolveQueue, startWorker } from 'coneprog/queue';
import { Cluster } from 'ioredis';
import { afterAll, describe, expect, it } from 'vitest';
import { HOST, startRedis } from './redisServer.js';
import { clientOf, disc, expectDisc, messagesOf, ownRedis, serveOn } from './support.js';

const redis = await startRedis();
afterAll(redis.stop);
const connection = redis.url;

function expectRefusal(start: () => unknown, message: RegExp) {
  expect(start).toThrow(ConeprogError);
  expect(start).toThrow(expect.objectContaining({ code: 'ERR_CONEPROG_OPTION' }));
  expect(start).toThrow(message);
}

describe('SolveQueue', () => {
  const cluster = new Cluster([{ host: HOST, port: redis.port }], { lazyConnect: true });

  it.each([
    [undefined, /must be an object with a connection/],
    [{}, /connection is missing/],
    [{ connection: 7 }, /connection is 7/],
    [{ connection: {} }, /has no address/],
    [{ connection: { host: undefined, url: undefined } }, /has no address/],
    [{ connection: '' }, /not a Redis URL/],
    [{ connection: 'redis://' }, /not a Redis URL/],
    [{ connection: `http://:secret@${HOST}:${redis.port}` }, /^(?!.*secret).*not a Redis URL/],
    [{ connection: { host: HOST, port: NaN } }, /connection.port is NaN/],
    [{ connection: { host: '', port: redis.port } }, /connection.host/],
    [{ connection: { url: connection, keyPrefix: 'a' } }, /keyPrefix/],
    [{ connection: cluster }, /is a cluster/],
    [{ connection, name: 'a:b' }, /name is .* without a colon/],
    [{ connection, name: '' }, /name is/],
    [{ conection: connection }, /Did you mean 'connection'/],
  ])('refuses bad settings (%#)', (settings, message) => {
    expectRefusal(() => new SolveQueue(settings as never), message);
  });
});

it("refuses an object that only has a client's options, in its types too", () => {
  // @ts-expect-error It is neither options nor a client.
  expectRefusal(() => new SolveQueue({ connection: { options: { host: HOST } } }), /no address/);
});

describe('connection', () => {
  const address = `${HOST}:${redis.port}`;
  const url = `redis://:secret@${address}`;

  it.each<[RedisConnection, RegExp]>([
    [`${url}?keyPrefix=a`, /keyPrefix/],
    [{ url: `${url}/0?keyPrefix=a`, keyPrefix: '' }, /keyPrefix/],
    [`${url}/jobs`, /database/],
    [`${url}/-1`, /database/],
    [`${url}?db=secret`, /database/],
    [{ url, db: 1.5 }, /database/],
    [{ url, db: 'jobs' }, /database/],
    [{ url, reconnectOnError: true }, /reconnectOnError is true/],
    [`${url}?connectTimeout=soon`, /connectTimeout/],
    [`redis://:secret%zz@${address}`, /must be encoded/],
    ...['/', '?', '#'].map((mark): [string, RegExp] => [
      `redis://${address}${mark}secret@${address}`,
      /must be encoded/,
    ]),
    [{ sentinels: [{ host: HOST, port: redis.port }] }, /needs the primary's name/],
    [{ url, sentinels: [], name: 'main' }, /must list at least one/],
  ])('is refused by both sides, without its password (%#)', (connection, message) => {
    for (const start of [() => new SolveQueue({ connection }), () => startWorker({ connection })]) {
      expectRefusal(start, message);
      expect(start).not.toThrow('secret');
    }
  });

  it.each([
    '/3?connectTimeout=5000&keepAlive=1000&family=4&noDelay=true&tls=false',
    '/3/?db=4',
    '/3&family=4',
    '/3/jobs',
    '?db=3&lazyConnect=true&enableOfflineQueue=&maxRetriesPerRequest=1&commandTimeout=1',
    '/3?retryStrategy=a&Connector=a&sentinels=a&monitor=1&stringNumbers=1&other=a@b',
  ])('works with a URL that ends in %s', async (ending) => {
    const server = await ownRedis();
    const { queue, onError } = serveOn(server.url + ending);
    expectDisc(await queue.solve(disc(1)), 1);
    expect((await clientOf(server).info('keyspace')).match(/db\d+/g)).toEqual(['db3']);
    expect(messagesOf(onError)).toEqual([]);
  });

  it.each([
    { url: connection, db: NaN },
    { url: connection.replace('redis:', 'rediss:'), tls: false },
    { url: `redis://${HOST}`, port: `${redis.port}/0` },
  ])('reads options as ioredis does (%#)', async (given) => {
    expectDisc(await serveOn(given as RedisConnection).queue.solve(disc(1)), 1);
  });

  it.each([':007%2F%25@HOST', 'default:007%2F%25@HOST', 'HOST?password=007%2F%25'])(
    'reads the password of redis://%s',
    async (rest) => {
      const { port } = await ownRedis('--requirepass', '007/%');
      const url = `redis://${rest.replace('HOST', `${HOST}:${port}`)}`;
      expectDisc(await serveOn({ url, password: 'overridden' }).queue.solve(disc(1)), 1);
    },
  );
});

describe('startWorker', () => {
  it.each([
    [{ name: 'a:b' }, /name is/],
    [{ concurrency: 0 }, /concurrency is 0/],
    [{ concurrency: 1.5 }, /concurrency is 1.5/],
    [{ concurrency: '2' }, /concurrency is the string/],
    [{ lockTime: 0.1 }, /lockTime is 0.1/],
    [{ lockTime: Infinity }, /lockTime is Infinity/],
    [{ onError: true }, /onError is true/],
    [{ concurency: 2 }, /Did you mean 'concurrency'/],
  ])('refuses %o', (settings, message) => {
    expectRefusal(() => startWorker({ connection, ...settings } as never), message);
  });
});
