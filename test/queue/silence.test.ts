// Connections that stay open and carry nothing. Each test waits out real timeouts, so all run at once.
import { setTimeout as sleep } from 'node:timers/promises';
import { SolveQueue, type WorkerSettings } from 'coneprog/queue';
import { afterAll, describe, expect, vi } from 'vitest';
import { OPENSSL, ownSentinel, ownTlsRedis } from './deployments.js';
import { type Passage, startProxy } from './proxy.js';
import { HOST, startRedis } from './redisServer.js';
import {
  afterTest,
  clientOf,
  disc,
  eventually,
  expectDisc,
  failureOf,
  itConcurrently,
  messagesOf,
  openQueue,
  ownRedis,
  runModule,
} from './support.js';

vi.setConfig({ maxConcurrency: Infinity });

const redis = await startRedis();
afterAll(redis.stop);

/** The manual's promise. */
const RECOVERY_MS = 30_000;
/** Longer than the silence that a worker puts up with. */
const LONG_WAIT_MS = 13_000;
/** Of x and the multipliers of its two bounds, in base64. */
const REPLY_BYTES_PER_VARIABLE = 32;
const STOPPED = /^Redis at .* has stopped answering/;

const inTime = () => ({ signal: AbortSignal.timeout(RECOVERY_MS) });
const variablesFor = (replyBytes: number) =>
  new Float64Array(replyBytes / REPLY_BYTES_PER_VARIABLE);
const silence = (passage: Passage) => void (passage.isSilent = true);

/** A client that reaches Redis directly, and a worker that reaches it through a proxy. */
async function behindProxy(
  rules: Partial<Parameters<typeof startProxy>[0]> = {},
  settingsFor = (url: string): Partial<WorkerSettings> => ({ connection: url }),
  server = redis,
) {
  const proxy = await startProxy({ port: server.port, ...rules });
  const { queue, serve } = openQueue(server);
  const onError = vi.fn();
  serve({ onError, ...settingsFor(proxy.url) });

  async function expectRecovery(words = STOPPED) {
    expectDisc(await queue.solve({ ...disc(2), options: inTime() }), 2);
    expect(messagesOf(onError).filter((message) => words.test(message))).toHaveLength(1);
  }
  return { passages: proxy.passages, queue, onError, expectRecovery };
}

function untilIdle(passages: Passage[]) {
  return eventually(() => expect(passages.some(({ waitsForJobs }) => waitsForJobs)).toBe(true));
}

describe.concurrent('in silence', () => {
  for (const [which, isLost] of Object.entries<(passage: Passage) => boolean>({
    'both connections': () => true,
    'its first connection': ({ waitsForJobs }) => !waitsForJobs,
    'its second connection': ({ waitsForJobs }) => waitsForJobs,
  })) {
    itConcurrently(`an idle worker recovers from the loss of ${which}, and says so`, async () => {
      const { passages, expectRecovery } = await behindProxy();
      await untilIdle(passages);
      passages.filter(isLost).forEach(silence);
      await expectRecovery();
    });
  }

  for (const bytes of [320, 1_600_000]) {
    itConcurrently(`a worker recovers in mid-job, with ${bytes} bytes to store`, async () => {
      const deadline = new AbortController();
      let isLost = false;
      const { passages, queue, onError } = await behindProxy({
        onData(text) {
          if (isLost || !text.includes('coneprog-reply')) return;
          isLost = true;
          setTimeout(() => deadline.abort(), RECOVERY_MS).unref();
          passages.forEach(silence);
        },
      });
      const options = { signal: deadline.signal };
      const { exitflag } = await queue.solve({ f: variablesFor(bytes), options });
      expect(exitflag).toBe(1);
      expect(messagesOf(onError)[0]).toMatch(STOPPED);
    });
  }

  /** Silences the next two connections from their first byte. */
  function silenceTwo() {
    let left = 2;
    return (passage: Passage) => void (passage.isSilent = left-- > 0);
  }

  itConcurrently('a worker recovers from its first handshake', async () => {
    await (await behindProxy({ onOpen: silenceTwo() })).expectRecovery();
  });

  itConcurrently('a worker recovers from the handshake of a reconnection', async () => {
    const onOpen = vi.fn();
    const { passages, expectRecovery } = await behindProxy({ onOpen });
    await untilIdle(passages);
    onOpen.mockImplementation(silenceTwo());
    for (const passage of passages) passage.hangUp();
    await expectRecovery();
  });

  itConcurrently('a worker asks another sentinel', async () => {
    const { port } = await ownSentinel(redis);
    const lost = await startProxy({ port, onOpen: silence });
    const sentinels = [lost.port, port].map((port) => ({ host: HOST, port }));
    const { queue, serve } = openQueue(redis);
    serve({ connection: { sentinels, name: 'main' }, onError: () => undefined });
    expectDisc(await queue.solve({ ...disc(1), options: inTime() }), 1);
  });

  itConcurrently('a worker outlasts its only sentinel', async () => {
    const server = await ownRedis();
    const onOpen = vi.fn();
    const { port } = await startProxy({ port: (await ownSentinel(server)).port, onOpen });
    const { queue, serve } = openQueue(server);
    const [control, onError] = [clientOf(server), vi.fn()];
    serve({ connection: { sentinels: [{ host: HOST, port }], name: 'main' }, onError });
    await eventually(async () => expect(await control.client('LIST')).toContain('cmd=bzpopmin'));
    onOpen.mockImplementation(silence);
    await control.call('CLIENT', 'KILL', 'TYPE', 'normal');
    await sleep(LONG_WAIT_MS);
    onOpen.mockReset();
    expectDisc(await queue.solve({ ...disc(1), options: inTime() }), 1);
    expect(messagesOf(onError)).toContainEqual(
      expect.stringContaining('sentinels are unreachable'),
    );
  });

  itConcurrently('a client rejects its solves, and connects anew for the next', async () => {
    const proxy = await startProxy({ port: redis.port });
    const { queue, serve } = openQueue({ port: redis.port, url: proxy.url });
    serve();
    expectDisc(await queue.solve(disc(1)), 1);
    proxy.passages.forEach(silence);
    expect(await failureOf(queue.solve(disc(2)))).toMatchObject({
      code: 'ERR_CONEPROG_QUEUE',
      message: expect.stringContaining('has not answered for 10 s'),
    });
    expectDisc(await queue.solve(disc(3)), 3);
  });

  itConcurrently('a worker closes, and lets its process end', async () => {
    const rules = { port: redis.port, onOpen: vi.fn() };
    const { url, passages } = await startProxy(rules);
    const { child, ended } = runModule(
      `import { once } from 'node:events';
       import { startWorker } from 'coneprog/queue';
       const settings = { connection: process.env.REDIS_URL, onError() {} };
       const worker = startWorker(settings);
       await once(process.stdin.resume(), 'end');
       const latecomer = startWorker(settings);
       await worker.close();
       await latecomer.close();
       console.log('closed');`,
      { REDIS_URL: url },
    );
    await untilIdle(passages);
    passages.forEach(silence);
    rules.onOpen.mockImplementation(silence);
    child.stdin.end();
    expect(await ended).toEqual({ status: 0, stdout: 'closed\n', stderr: '' });
  });

  itConcurrently('an idle worker sees no trouble, whatever timeouts it was given', async () => {
    const { passages, queue, onError } = await behindProxy({}, (url) => ({
      connection: { url: `${url}?socketTimeout=500&commandTimeout=500`, socketTimeout: 500 },
    }));
    await sleep(LONG_WAIT_MS);
    expectDisc(await queue.solve({ ...disc(1), options: inTime() }), 1);
    expect(messagesOf(onError)).toEqual([]);
    expect(passages).toHaveLength(2);
  });

  itConcurrently('a worker whose event loop was blocked sees no trouble', async () => {
    const { ended } = runModule(
      `import { SolveQueue, startWorker } from 'coneprog/queue';
       const settings = { connection: process.env.REDIS_URL, name: 'blocked' };
       const [queue, worker] = [new SolveQueue(settings), startWorker(settings)];
       await queue.solve({ f: [1], lb: [0] });
       await new Promise((resolve) => setTimeout(resolve, 1500));
       const solving = queue.solve({ f: [1], lb: [0] });
       Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${LONG_WAIT_MS});
       console.log((await solving).exitflag);
       await new Promise((resolve) => setTimeout(resolve, 3000));
       await Promise.all([queue.close(), worker.close()]);`,
      { REDIS_URL: redis.url },
    );
    expect(await ended).toEqual({ status: 0, stdout: '1\n', stderr: '' });
  });

  itConcurrently(
    'a slow link brings a large job to a worker, and a result to a client',
    async () => {
      const bytesPerSecond = { fromRedis: 1e5 };
      const proxy = await startProxy({ port: redis.port, bytesPerSecond });
      const [toWorker, toClient] = [openQueue(redis), openQueue(redis)];
      const onError = vi.fn();
      toWorker.serve({ connection: proxy.url, lockTime: 120, onError });
      toClient.serve();
      const client = new SolveQueue({ connection: proxy.url, name: toClient.name });
      afterTest(() => client.close());
      // A job is as large as its reply if it has both bounds.
      const f = variablesFor((bytesPerSecond.fromRedis * LONG_WAIT_MS) / 1000);
      const results = await Promise.all([
        toWorker.queue.solve({ f, lb: f, ub: f }),
        client.solve({ f }),
      ]);
      expect(results.map(({ exitflag }) => exitflag)).toEqual([1, 1]);
      expect(messagesOf(onError)).toEqual([]);
      expect(proxy.passages).toHaveLength(4);
    },
  );

  describe.runIf(OPENSSL)('with TLS', () => {
    itConcurrently('a worker recovers from a handshake, with connectTimeout off', async () => {
      const { server, port, tls } = await ownTlsRedis();
      const { expectRecovery } = await behindProxy(
        { port, onOpen: silenceTwo() },
        (url) => ({ connection: { url, tls, connectTimeout: 0 } }),
        server,
      );
      await expectRecovery(/ETIMEDOUT/);
    });

    itConcurrently('a slow link takes a large result from a worker', async () => {
      const { server, port, tls } = await ownTlsRedis();
      // At this speed it takes longer than the 20 s that a large command may stay unanswered.
      const { passages, queue, onError } = await behindProxy(
        { port, bytesPerSecond: { toRedis: 1e6 } },
        (url) => ({ connection: { url, tls }, lockTime: 120 }),
        server,
      );
      expect((await queue.solve({ f: variablesFor(23e6) })).exitflag).toBe(1);
      expect(messagesOf(onError)).toEqual([]);
      expect(passages).toHaveLength(2);
    });
  });
});
