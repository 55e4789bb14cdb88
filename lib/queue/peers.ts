import { createRequire } from 'node:module';
import type * as BullMQ from 'bullmq';
import type { Redis } from 'ioredis';
import { ConeprogError } from '../ConeprogError.js';

/** The earliest releases that pass the queue's tests. */
const LEAST_VERSIONS = {
  // Before it, closing a worker hangs on its idle slots, or starts the worker again.
  bullmq: '5.41.2',
  // BullMQ takes no earlier one.
  ioredis: '5.0.0',
} as const;

type PeerName = keyof typeof LEAST_VERSIONS;

/**
 * BullMQ and its Redis client are optional, so they are loaded only when they are needed. Their
 * versions are checked here, because a peer range would also bind programs that never use the queue.
 */
export function loadPeers(): { bullmq: typeof BullMQ; Redis: typeof Redis } {
  try {
    const ours = createRequire(__filename);
    checkVersion('bullmq', ours);
    // BullMQ 5 brings its own ioredis, and the program may have another one, or none.
    const bullmqs = createRequire(ours.resolve('bullmq'));
    const load = canResolve('ioredis', bullmqs) ? bullmqs : ours;
    checkVersion('ioredis', load);
    return { bullmq: ours('bullmq') as typeof BullMQ, Redis: load('ioredis') as typeof Redis };
  } catch (cause) {
    if (cause instanceof ConeprogError) throw cause;
    const message = 'coneprog/queue cannot load its peers. Run: npm install bullmq ioredis';
    throw new ConeprogError('ERR_CONEPROG_LOAD', message, { cause });
  }
}

function canResolve(name: string, load: NodeJS.Require): boolean {
  try {
    load.resolve(name);
    return true;
  } catch {
    return false;
  }
}

function checkVersion(name: PeerName, load: NodeJS.Require): void {
  const manifest = `${name}/package.json`;
  // The peer is missing, which loading it reports, or is new enough to hide this behind `exports`.
  if (!canResolve(manifest, load)) return;
  const { version } = load(manifest) as { version: string };
  const least = LEAST_VERSIONS[name];
  if (!isEarlier(version, least)) return;
  // Staying within that major is the smallest step for a program that uses the peer itself.
  const command = `npm install ${name}@${numbersOf(least)[0]}`;
  throw new ConeprogError(
    'ERR_CONEPROG_LOAD',
    `coneprog/queue needs ${name} ${least} or later, but found ${version}. Run: ${command}`,
  );
}

function isEarlier(version: string, other: string): boolean {
  const numbers = numbersOf(version);
  const differences = numbersOf(other).map((number, k) => numbers[k] - number);
  return (differences.find((difference) => difference !== 0) ?? 0) < 0;
}

function numbersOf(version: string): number[] {
  return version.split('.').map((part) => Number.parseInt(part, 10));
}
