// The ways in which Redis is run in production, each with real servers on loopback.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type QueueSettings, SolveQueue, startWorker } from 'coneprog/queue';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished, vi } from 'vitest';
import { findTool } from '../../scripts/support/tools.mjs';
import { freePort, HOST, type RedisServer } from './redisServer.js';
import { disc, eventually, expectDisc, failureOf, openQueue, ownRedis } from './support.js';

function scratchFile(name: string) {
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

function clientOf({ url }: RedisServer) {
  const client = new Redis(url);
  onTestFinished(() => client.disconnect());
  return client;
}

/** A client and a worker on one connection. */
function serveOn(connection: QueueSettings['connection']) {
  const onError = vi.fn();
  const [queue, worker] = [new SolveQueue({ connection }), startWorker({ connection, onError })];
  onTestFinished(async () => void (await Promise.all([queue.close(), worker.close()])));
  return { queue, onError };
}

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

/** One address for whichever server `route.port` names. Open sockets stay where they were. */
async function frontDoor(route: { port: number }) {
  const server = createServer((socket) => {
    const upstream = connect(route.port, HOST);
    socket.pipe(upstream).pipe(socket);
    socket.on('error', () => upstream.destroy());
    upstream.on('error', () => socket.destroy());
  }).listen(0, HOST);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  return { port, url: `redis://${HOST}:${port}` };
}

it('follows a failover that leaves its sockets open to the old primary', async () => {
  const [primary, replica] = await primaryAndReplica();
  const route = { port: primary.port };
  const { queue, serve } = openQueue(await frontDoor(route));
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
  const file = scratchFile('sentinel.conf');
  writeFileSync(file, `sentinel monitor main ${HOST} ${primary.port} 1\n`);
  const sentinel = await ownRedis(file, '--sentinel');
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

const OPENSSL = findTool('openssl');

it.skipIf(!OPENSSL)(
  'works through TLS, and refuses a certificate that it does not trust',
  async () => {
    const [key, certificate] = [scratchFile('key.pem'), scratchFile('certificate.pem')];
    const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:${HOST}`;
    execFileSync(OPENSSL!, [...request.split(' '), '-keyout', key, '-out', certificate], {
      stdio: 'pipe',
    });
    const port = await freePort();
    const files = ['--tls-key-file', key, '--tls-cert-file', certificate];
    await ownRedis('--tls-port', `${port}`, '--tls-auth-clients', 'no', ...files);
    const url = `rediss://${HOST}:${port}`;
    const { queue } = serveOn({ url, tls: { ca: readFileSync(certificate) } });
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
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const { queue, onError } = serveOn((await ownRedis(...(await settings()))).url);
  await expect(queue.solve(disc(1))).rejects.toThrow(words);
  await eventually(() => expect(onError.mock.calls[0][0].message).toMatch(words));
});
