// Getting SuiteSparse's source, in a copy of the scripts with a cache and a server of its own.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { archiveOf } from './install/archive.mjs';

const ROOT = path.resolve(import.meta.dirname, '..');
const VENDOR = path.join(ROOT, 'vendor/suitesparse');
const ONE_FILE = 'CHOLMOD/Include/cholmod.h';

let release: Buffer;
let scratch: string;
let server: http.Server;
let reply: (response: http.ServerResponse) => void;
let requests: string[];

const at = (...parts: string[]) => path.join(scratch, ...parts);
const origin = () => `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
const filesIn = (folder: string) =>
  (fs.existsSync(folder) ? (fs.readdirSync(folder, { recursive: true }) as string[]) : []).filter(
    (name) => fs.statSync(path.join(folder, name)).isFile(),
  );
const contentsOf = (folder: string) =>
  Object.fromEntries(
    filesIn(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), 'latin1')]),
  );

/** Runs the step with an empty PATH, but for the folder `bin`. Every host is this test's server. */
function getSources(named?: string) {
  const redirect = `const real = fetch;
    globalThis.fetch = (url, options) => real('${origin()}' + new URL(url).pathname, options);`;
  fs.writeFileSync(at('redirect.cjs'), redirect);
  const env = {
    ...{ PATH: at('bin'), XDG_CACHE_HOME: at('cache'), CARGO_HOME: at('cargo') },
    ...{ CONEPROG_SUITESPARSE: named, SystemRoot: process.env.SystemRoot },
  };
  const args = ['--require', at('redirect.cjs'), at('clone/scripts/get-suitesparse.mjs')];
  return new Promise<{ failed: boolean; stderr: string }>((resolve) => {
    execFile(process.execPath, args, { cwd: scratch, env }, (error, _, stderr) =>
      resolve({ failed: error !== null, stderr }),
    );
  });
}

async function expectSources(named?: string) {
  expect(await getSources(named)).toMatchObject({ failed: false });
  expect(contentsOf(at('clone/vendor/suitesparse'))).toEqual(contentsOf(VENDOR));
}

async function expectRefusal(named: string | undefined, reason: RegExp) {
  const { failed, stderr } = await getSources(named);
  expect(failed).toBe(true);
  expect(stderr).toMatch(reason);
  expect(stderr).toContain('Set CONEPROG_SUITESPARSE to');
  expect(stderr).not.toMatch(/^ +at /m);
  expect([...filesIn(at('clone/vendor')), ...filesIn(at('cache'))]).toEqual([]);
}

function copyOfSources(change: (text: string) => string) {
  fs.cpSync(VENDOR, at('copy'), { recursive: true });
  fs.writeFileSync(
    at('copy', ONE_FILE),
    change(fs.readFileSync(at('copy', ONE_FILE), 'latin1')),
    'latin1',
  );
  return at('copy');
}

// A build on the system's CHOLMOD has no source to serve.
describe.runIf(fs.existsSync(VENDOR))("SuiteSparse's source", () => {
  beforeAll(() => void (release = archiveOf(VENDOR)));

  beforeEach(async () => {
    scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'coneprog-sources-'));
    for (const name of ['scripts', 'recipe']) {
      fs.cpSync(path.join(ROOT, name), at('clone', name), { recursive: true });
    }
    requests = [];
    reply = (response) => response.end(release);
    server = http.createServer((request, response) => {
      requests.push(request.url!);
      reply(response);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
  });

  afterEach(() => {
    server.close();
    fs.rmSync(scratch, { recursive: true });
  });

  test('comes from its own release, and from then on from the cache', async () => {
    await expectSources();
    fs.rmSync(at('clone/vendor'), { recursive: true });
    await expectSources();
    expect(requests).toEqual(['/DrTimothyAldenDavis/SuiteSparse/archive/refs/tags/v7.7.0.tar.gz']);
  });

  test('is mended where a kept file has been changed', async () => {
    await expectSources();
    const [cached] = fs.readdirSync(at('cache/coneprog'));
    fs.appendFileSync(at('cache/coneprog', cached, ONE_FILE), ' ');
    fs.rmSync(at('clone/vendor/suitesparse', ONE_FILE));
    await expectSources();
    expect(requests).toHaveLength(2);
  });

  test('needs no cache', async () => {
    fs.writeFileSync(at('cache'), 'a file, so no folder can be made in it');
    await expectSources();
  });

  test('comes from a named URL, through a redirect', async () => {
    reply = (response) =>
      requests.length > 1
        ? response.end(release)
        : response.writeHead(302, { location: '/there' }).end();
    await expectSources(`${origin()}/here`);
    expect(requests).toEqual(['/here', '/there']);
  });

  test('comes from a mirror that wants a password, which is never shown', async () => {
    const login = `Basic ${btoa('me:p@ss')}`;
    reply = (response) =>
      response.writeHead(response.req.headers.authorization === login ? 200 : 401).end(release);
    const withPassword = (password: string) => origin().replace('//', `//me:${password}@`);
    const { stderr } = await getSources(withPassword('wrong'));
    expect(stderr).toContain('answered 401');
    expect(stderr).not.toContain('wrong');
    await expectSources(withPassword('p%40ss'));
  });

  test.each([
    ['tar.gz', 'SuiteSparse-7.7.0/'],
    ['tar', ''],
    ['tar', `${'long/'.repeat(20)}`],
    ['tar', `${'long'.repeat(50)}/`],
    ['zip', 'SuiteSparse-7.7.0/'],
  ])('comes from a named %s file (%#)', async (format, prefix) => {
    fs.writeFileSync(at('an archive'), archiveOf(VENDOR, format, prefix));
    await expectSources('an archive');
    expect(requests).toEqual([]);
  });

  test('comes from a folder that has CRLF and other files, also named by a URL', async () => {
    const folder = copyOfSources((text) => text.replaceAll('\n', '\r\n'));
    fs.writeFileSync(path.join(folder, 'CHOLMOD/Include/other.h'), '');
    await expectSources(folder);
    for (const made of ['cache', 'clone/vendor']) fs.rmSync(at(made), { recursive: true });
    await expectSources(pathToFileURL(folder).href);
  });

  test.skipIf(process.platform === 'win32')(
    'comes from cargo if the release cannot be had',
    async () => {
      reply = (response) => response.socket!.destroy();
      fs.writeFileSync(at('crate'), archiveOf(VENDOR, 'tar.gz', 'suitesparse_sys-0.1.4/vendor/'));
      const cargo = `#!/bin/sh
      [ "$1" = --version ] && echo cargo 1.70.0 && exit
      command -p mkdir -p "$CARGO_HOME/registry/cache/any"
      command -p cp '${at('crate')}' "$CARGO_HOME/registry/cache/any/$2-$4.crate"
      exit 101`;
      fs.mkdirSync(at('bin'));
      fs.writeFileSync(at('bin/cargo'), cargo, { mode: 0o755 });
      await expectSources();
    },
  );

  test('with no way to get it, each failure is named', async () => {
    reply = (response) => response.writeHead(503).end();
    await expectRefusal(undefined, /release: .*answered 503.*\n.*crate.*cargo is not installed/);
  });

  const half = () => release.subarray(0, release.length / 2);
  test.each<[string, typeof reply, RegExp]>([
    [
      'is cut off',
      (response) =>
        response
          .writeHead(200, { 'content-length': release.length })
          .write(half(), () => response.socket!.end()),
      /cut off/,
    ],
    ['is cut off with no length given', (response) => response.end(half()), /corrupt or cut off/],
    [
      'is corrupt',
      (response) => response.end(Buffer.from(release).fill(0, 9000, 9010)),
      /corrupt or cut off/,
    ],
    [
      'is half a zip',
      (response) => response.end(archiveOf(VENDOR, 'zip').subarray(0, 9e4)),
      /corrupt or cut off/,
    ],
    [
      'is half a tar',
      (response) => response.end(archiveOf(VENDOR, 'tar').subarray(0, 9e4)),
      /corrupt or cut off/,
    ],
    ['is a page', (response) => response.end('<html>Please log in</html>'), /not a \.tar\.gz/],
    ['is empty', (response) => response.end(), /not a \.tar\.gz/],
    ['is something else', (response) => response.end(archiveOf(at('clone'))), /it has no CHOLMOD/],
    [
      'has one byte more',
      (response) => response.end(archiveOf(copyOfSources((text) => `${text} `))),
      /checksum/,
    ],
  ])('a download that %s is refused, and leaves nothing', async (_, answer, reason) => {
    reply = answer;
    await expectRefusal(`${origin()}/v7.7.0.tar.gz`, reason);
  });

  test('a named place that does not exist is refused', () =>
    expectRefusal('nowhere', /there is no .*nowhere/));
});
