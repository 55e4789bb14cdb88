import { ConeprogError } from '../ConeprogError.js';
import { formatBytes } from '../input/messages.js';

export const NO_CLUSTER =
  'The queue does not work on Redis Cluster: give it a single server, or one behind Sentinel';

const RAISE_LIMITS =
  'The job or its result is too large for it: raise client-query-buffer-limit and proto-max-bulk-len';
/** Redis's answer to a value above proto-max-bulk-len, and ours where it only hangs up. */
const OVERSIZE = /invalid bulk length|^it hangs up on/;

/** BullMQ's words for each step that a worker then fails at. */
const LOST_LOCK = /^(Missing lock|Lock mismatch|could not renew lock) for job/;

/** What Redis's own words mean for the queue. */
const ADVICE = [
  [/^(CROSSSLOT|CLUSTERDOWN|MOVED) |not allowed in cluster mode/, NO_CLUSTER],
  [/DB index is out of range/, 'It has no database of that number'],
  [/(command 'info'|'info' command)/i, 'The queue needs the INFO command: allow it for this user'],
  [OVERSIZE, RAISE_LIMITS],
] as const;

export function oversizeError(bytes: number): Error {
  return new Error(`it hangs up on a command of ${formatBytes(bytes)}`);
}

export function isOversize(error: unknown): boolean {
  return OVERSIZE.test(reasonOf(error));
}

export function queueError(message: string, cause?: unknown): ConeprogError {
  return new ConeprogError('ERR_CONEPROG_QUEUE', message, cause ? { cause } : undefined);
}

/** What BullMQ or its client reported, as one of our errors. */
export function redisError(address: string, error: unknown): ConeprogError {
  if (error instanceof ConeprogError) return error;
  // The original is not kept as the cause: it holds its command, with a password or a whole job.
  const reason = reasonOf(error);
  if (/\bOOM\b/.test(reason)) {
    return new ConeprogError(
      'ERR_CONEPROG_LIMIT',
      `Redis at ${address} is out of memory: ${reason}`,
    );
  }
  if (LOST_LOCK.test(reason)) {
    return queueError('The lock on a job ran out, so it may be solved again. See lockTime');
  }
  const advice = ADVICE.find(([words]) => words.test(reason))?.[1];
  const explained = advice === undefined ? reason : `${advice} (${reason})`;
  return queueError(`Cannot use Redis at ${address}: ${explained}`);
}

export function reasonOf(error: unknown): string {
  // A host with several addresses fails with an empty message, and one error for each address.
  if (error instanceof AggregateError) return error.errors.map(reasonOf).join('; ');
  const message = error instanceof Error ? error.message : String(error);
  // Redis repeats the arguments of a command that it does not know, and those of AUTH are secret.
  return message.replace(/, with args beginning with.*/s, '');
}
