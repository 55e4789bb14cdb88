// Servers for the current test, other than a plain Redis.
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findTool } from '../../scripts/support/tools.mjs';
import { freePort, HOST, type RedisServer } from './redisServer.js';
import { afterTest, ownRedis } from './support.js';

export const OPENSSL = findTool('openssl');

export function scratchFile(name: string) {
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return join(folder, name);
}

/** A sentinel that knows `primary` by the name `main`. */
export function ownSentinel(primary: RedisServer) {
  const file = scratchFile('sentinel.conf');
  writeFileSync(file, `sentinel monitor main ${HOST} ${primary.port} 1\n`);
  return ownRedis(file, '--sentinel');
}

/** A Redis that also speaks TLS on `port`, and the option with which ioredis trusts it. */
export async function ownTlsRedis() {
  const [key, certificate] = [scratchFile('key.pem'), scratchFile('certificate.pem')];
  const request = `req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:${HOST}`;
  await promisify(execFile)(OPENSSL!, [...request.split(' '), '-keyout', key, '-out', certificate]);
  const port = await freePort();
  const files = ['--tls-key-file', key, '--tls-cert-file', certificate];
  const server = await ownRedis('--tls-port', `${port}`, '--tls-auth-clients', 'no', ...files);
  return { server, port, tls: { ca: readFileSync(certificate) } };
}
