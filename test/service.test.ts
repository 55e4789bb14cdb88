import { spawn } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { expect, it, onTestFinished, vi } from 'vitest';
import { denoising, springs } from '#models/index';
import { createService } from '../examples/service.js';
import { canInterrupt } from './cli/command.js';

const SPRINGS_ENERGY = 246.490107;
const small = springs().problem;
/** Takes a second or so, which the tests cut short. */
const long = denoising(150).problem;
const ROOMY = { bodyBytes: 1e8, milliseconds: 100_000 };

async function post(origin: string, body: unknown, signal?: AbortSignal) {
  const text = typeof body === 'string' ? body : JSON.stringify(body);
  const response = await fetch(`${origin}/solve`, { method: 'POST', body: text, signal });
  return { status: response.status, ...(await response.json()) };
}

async function start(limits?: Parameters<typeof createService>[0]) {
  const server = createService(limits).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return { server, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

it.runIf(canInterrupt)('runs as a quiet program, and ends on SIGTERM', async () => {
  const child = spawn(process.execPath, ['--import', 'tsx', 'examples/service.ts']);
  onTestFinished(() => void child.kill('SIGKILL'));
  let printed = '';
  child.stdout.on('data', (text) => (printed += text));
  await once(child.stdout, 'data');
  const origin = /http:\S+/.exec(printed)![0];

  const answer = await post(origin, { ...small, options: { display: 'iter' } });
  expect(answer).toMatchObject({ status: 200, exitflag: 1, x: expect.any(Array) });
  expect(answer.fval).toBeCloseTo(SPRINGS_ENERGY, 3);
  child.kill('SIGTERM');
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(printed).toBe(`Listening on ${origin}\n`);
});

it('answers any exit flag with 200', async () => {
  const { origin } = await start();
  expect(await post(origin, { f: [1], lb: [2], ub: [1] })).toMatchObject({
    status: 200,
    exitflag: -2,
  });
  const limited = { ...small, options: { MaxIterations: 1 } };
  expect(await post(origin, limited)).toMatchObject({ status: 200, exitflag: 0 });
});

it.each([
  ['{"f": [1', 400, /not JSON/],
  ['null', 400, /no problem/],
  [{ f: [1, 'two'] }, 400, /f\[1\]/],
  [{ f: [1], options: { Tolerance: 1 } }, 400, /Unknown option/],
  [{ f: Array(100_000).fill(1) }, 413, /at most 100000 bytes/],
  [
    { f: { rows: 1e7, cols: 1, i: [], j: [], v: [] }, options: { maxmemory: 1e12 } },
    413,
    /MaxMemory/,
  ],
])('refuses a bad request (%#), and goes on', async (body, status, message) => {
  const { origin } = await start({ bodyBytes: 100_000, requests: 1 });
  expect(await post(origin, body)).toEqual({ status, error: expect.stringMatching(message) });
  expect((await post(origin, small)).exitflag).toBe(1);
});

it('knows one route', async () => {
  const { origin } = await start();
  expect((await fetch(`${origin}/solve`)).status).toBe(404);
});

it('stops a solve at its deadline', async () => {
  const { origin } = await start({ ...ROOMY, milliseconds: 1 });
  expect((await post(origin, long)).status).toBe(504);
});

it('sheds load when full, and stops the solve of a caller who hangs up', async () => {
  const { server, origin } = await start({ ...ROOMY, requests: 1 });
  const finished: unknown[] = [];
  const record = (timings: unknown) => finished.push(timings);
  subscribe('coneprog:timings', record);
  onTestFinished(() => void unsubscribe('coneprog:timings', record));

  const caller = new AbortController();
  const abandoned = post(origin, long, caller.signal).catch((error) => error.name);
  const [request] = await once(server, 'request');
  await once(request, 'end');
  expect((await post(origin, small)).status).toBe(503);
  caller.abort();
  expect(await abandoned).toBe('AbortError');
  await vi.waitFor(async () => expect((await post(origin, small)).status).toBe(200), 60_000);
  // Only a solve that runs to its end publishes timings.
  expect(finished).toHaveLength(1);
});
