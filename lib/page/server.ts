// Serves the page to this computer's browser, and to no other site that the browser has open.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { ConeprogError } from '../index.js';
import { USUAL_PAGE_PORT } from '../support/constants.js';
import { createApi, failureOf, reply } from './api.js';
import { loadSource } from './sources.js';

const LOOPBACK = '127.0.0.1';

const ASSETS = new Map([
  ['/', { file: 'index.html', type: 'text/html; charset=utf-8' }],
  ['/main.js', { file: 'main.js', type: 'text/javascript; charset=utf-8' }],
  ['/main.css', { file: 'main.css', type: 'text/css; charset=utf-8' }],
  ['/icon.svg', { file: 'icon.svg', type: 'image/svg+xml' }],
]);

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

export interface PageSettings {
  /** 0 takes any free port. Without one it is the usual port, if that is free. */
  port: number | undefined;
  file: string | undefined;
  relax: boolean;
}

export async function servePage({
  port,
  file,
  relax,
}: PageSettings): Promise<{ url: string; close(): Promise<void> }> {
  // The terminal hears of a file's faults and warnings now, before any browser asks.
  if (file !== undefined)
    await loadSource(
      new URLSearchParams({ kind: 'file', relax: String(relax) }),
      Readable.from([]),
      file,
      (message) => process.emitWarning(message),
    );
  const api = createApi(file && resolve(file), relax);

  async function route(request: IncomingMessage, response: ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value);
    if (!isOwn(request))
      return reply(response, 403, {
        message: 'This server answers only its own page, on 127.0.0.1 or localhost.',
      });
    const [, path = '', search] = /^([^?]*)(.*)$/.exec(request.url ?? '') ?? [];
    const asset =
      request.method === 'GET' || request.method === 'HEAD' ? ASSETS.get(path) : undefined;
    const handler =
      request.method === 'POST' && path.startsWith('/api/')
        ? api.get(path.slice('/api/'.length))
        : undefined;
    if (handler) return handler({ query: new URLSearchParams(search), request, response });
    if (!asset) return reply(response, 404, { message: 'Not found.' });
    const content = await readFile(join(__dirname, asset.file));
    response.writeHead(200, { 'content-type': asset.type }).end(content);
  }

  const server = createServer((request, response) => {
    route(request, response).catch((error: unknown) => {
      request.resume();
      if (response.headersSent) response.destroy();
      else reply(response, error instanceof ConeprogError ? 400 : 500, failureOf(error));
    });
  });
  const listen = (on: number): Promise<unknown> => once(server.listen(on, LOOPBACK), 'listening');
  await (port === undefined ? listen(USUAL_PAGE_PORT).catch(() => listen(0)) : listen(port));
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}

/**
 * Any other host is a name that someone has pointed at loopback, and any other origin is another
 * site. Browsers send an origin with every POST, and only a POST does or reveals anything.
 * The host may have any port, so that a tunnel works.
 */
function isOwn({ headers: { host = '', origin } }: IncomingMessage): boolean {
  return (
    /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(host) &&
    (origin === undefined || origin === `http://${host}`)
  );
}
