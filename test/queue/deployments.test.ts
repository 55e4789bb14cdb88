// The ways in which Redis is run in production, each with real servers on loopback.
import { expect, it } from 'vitest';
import { OPENSSL, ownSentinel, ownTlsRedis, scratchFile } from './deployments.js';
import { startProxy } from './proxy.js';
import { freePort, HOST } from './redisServer.js';
import {
  clientOf,
  disc,
  eventually,
  expectDisc,
  failureOf,
  openQueue,
  ownRedis,
  serveOn,
} from './support.js';

async function primaryAndReplica() {
  const primary = await ownRedis('--repl-diskless-sync-delay', '0');
  const replica = await ownRedis(
    '--repl-diskless-sync-delay',
    '0',
    '--replicaof',
    HOST,
    `${primary.port}`,
  );
  const client = clientOf(replica);
  await eventually(async () => expect(await client.info()).toContain('master_link_status:up'));
  return [primary, replica];
}

it('follows a failover that leaves its sockets open to the old primary', async () => {
  const [primary, replica] = await primaryAndReplica();
  const route = { port: primary.port };
  const { queue, serve } = openQueue(await startProxy(route));
  serve({ onError: () => undefined });
  expectDisc(await queue.solve(disc(1)), 1);

  await clientOf(replica).replicaof('NO', 'ONE');
  await clientOf(primary).replicaof(HOST, replica.port);
  const during = queue.solve(disc(2));
  // As with a name in DNS, the address lags behind.
  setTimeout(() => (route.port = replica.port), 700);
  expectDisc(await during, 2);
  expectDisc(await queue.solve(disc(3)), 3);
});

it('says so if its address stays with a replica, and works once that is promoted', async () => {
  const [, replica] = await primaryAndReplica();
  const { queue, onError } = serveOn(replica.url);
  expect(await failureOf(queue.solve(disc(1)))).toMatchObject({
    code: 'ERR_CONEPROG_QUEUE',
    message: expect.stringContaining('READONLY'),
  });
  await eventually(() => expect(onError.mock.calls[0][0].message).toContain('READONLY'));
  await clientOf(replica).replicaof('NO', 'ONE');
  expectDisc(await queue.solve(disc(2)), 2);
});

it('works through Sentinel, and follows its failover', async () => {
  const [primary, replica] = await primaryAndReplica();
  const sentinel = await ownSentinel(primary);
  const { queue } = serveOn({ sentinels: [{ host: HOST, port: sentinel.port }], name: 'main' });
  expectDisc(await queue.solve(disc(1)), 1);

  const control = clientOf(sentinel);
  await eventually(() => control.call('SENTINEL', 'FAILOVER', 'main'));
  await eventually(async () =>
    expect(await control.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', 'main')).toEqual([
      HOST,
      `${replica.port}`,
    ]),
  );
  await primary.kill();
  expectDisc(await queue.solve(disc(2)), 2);
});

it('works through a Unix socket', async () => {
  const path = scratchFile('redis.sock');
  await ownRedis('--unixsocket', path);
  expectDisc(await serveOn({ path }).queue.solve(disc(1)), 1);
});

it.skipIf(!OPENSSL)(
  'works through TLS, and refuses a certificate that it does not trust',
  async () => {
    const { port, tls } = await ownTlsRedis();
    const url = `rediss://${HOST}:${port}`;
    const { queue } = serveOn({ url, tls });
    expectDisc(await queue.solve(disc(1)), 1);
    await expect(serveOn(url).queue.solve(disc(1))).rejects.toThrow(/self.signed certificate/);
  },
);

it.each<[string, RegExp, () => string[] | Promise<string[]>]>([
  [
    'is a node of a cluster',
    /does not work on Redis Cluster/,
    async () => ['--cluster-enabled', 'yes', '--cluster-port', `${await freePort()}`],
  ],
  ['has no INFO', /needs the INFO command/, () => ['--rename-command', 'INFO', '']],
  [
    'forbids INFO',
    /needs the INFO command/,
    () => '--user default on nopass ~* &* +@all -info'.split(' '),
  ],
])('says plainly that it cannot use a Redis that %s', async (_name, words, settings) => {
  const { queue, onError } = serveOn((await ownRedis(...(await settings()))).url);
  await expect(queue.solve(disc(1))).rejects.toThrow(words);
  await eventually(() => expect(onError.mock.calls[0][0].message).toMatch(words));
});
