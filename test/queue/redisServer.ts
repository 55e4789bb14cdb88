import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findTool } from '../../scripts/support/tools.mjs';

export const REDIS_SERVER = findTool('redis-server');
export const HOST = '127.0.0.1';

export type RedisServer = Awaited<ReturnType<typeof startRedis>>;

/** A private redis-server on loopback. `settings` are its first command-line arguments. */
export async function startRedis(...settings: string[]) {
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-redis-'));
  const port = await freePort();
  const args = [...settings, '--bind', HOST, '--port', `${port}`, '--dir', folder, '--save', ''];
  let server = await launch(args);

  async function kill() {
    if (server.exitCode !== null || server.signalCode !== null) return;
    server.kill('SIGKILL');
    await once(server, 'exit');
  }

  return {
    port,
    url: `redis://${HOST}:${port}`,
    kill,
    /** Starts it again after `kill`, with whatever it had written to disk. */
    async revive() {
      server = await launch(args);
    },
    /** Leaves its connections open but unanswered, as a network partition does. */
    freeze() {
      server.kill('SIGSTOP');
    },
    async stop() {
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function launch(args: string[]): Promise<ChildProcess> {
  const server = spawn(REDIS_SERVER!, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  let log = '';
  return new Promise((resolve, reject) => {
    server.on('error', reject);
    server.on('exit', () => reject(new Error(`redis-server did not start:\n${log}`)));
    server.stdout.on('data', (text) => {
      log += text;
      if (/Ready to accept connections|Sentinel ID is/.test(log)) resolve(server);
    });
  });
}
