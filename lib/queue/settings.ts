import { findUnknownField, isRecord } from '../input/objects.js';
import { badOption, optionError } from '../input/options.js';
import { suggest } from '../support/spelling.js';
import { quote } from '../support/text.js';
import { type Connection, readConnection } from './connection.js';
import type { WorkerSettings } from './types.js';

/** Which queue, on which Redis. */
export interface CheckedQueueSettings {
  readonly connection: Connection;
  readonly name: string;
}

export type CheckedWorkerSettings = CheckedQueueSettings &
  Required<Omit<WorkerSettings, keyof CheckedQueueSettings>>;

const QUEUE_FIELDS = ['connection', 'name'];
const WORKER_FIELDS = [...QUEUE_FIELDS, 'concurrency', 'lockTime', 'onError'];

const DEFAULT_NAME = 'coneprog';
/** Solves leave the event loop free to renew locks, so this can be half of BullMQ's default. */
const DEFAULT_LOCK_SECONDS = 15;
/** Any shorter, and a pause for garbage collection would look like death. */
const SHORTEST_LOCK_SECONDS = 1;
/** A day, which is well within what a timer can count. */
const LONGEST_LOCK_SECONDS = 86_400;

export function readQueueSettings(settings: unknown): CheckedQueueSettings {
  return readConnectionAndName(readFields(settings, QUEUE_FIELDS));
}

export function readWorkerSettings(settings: unknown): CheckedWorkerSettings {
  const fields = readFields(settings, WORKER_FIELDS);
  const queue = readConnectionAndName(fields);
  const concurrency = fields.concurrency ?? 1;
  if (typeof concurrency !== 'number' || !Number.isInteger(concurrency) || concurrency < 1) {
    throw badOption('concurrency', concurrency, 'an integer ≥ 1');
  }
  const lockTime = fields.lockTime ?? DEFAULT_LOCK_SECONDS;
  if (
    typeof lockTime !== 'number' ||
    !(lockTime >= SHORTEST_LOCK_SECONDS && lockTime <= LONGEST_LOCK_SECONDS)
  ) {
    const range = `${SHORTEST_LOCK_SECONDS} to ${LONGEST_LOCK_SECONDS} seconds`;
    throw badOption('lockTime', lockTime, range);
  }
  const onError = fields.onError ?? warn;
  if (typeof onError !== 'function') throw badOption('onError', onError, 'a function');
  return { ...queue, concurrency, lockTime, onError: onError as CheckedWorkerSettings['onError'] };
}

function warn(error: Error): void {
  process.emitWarning(error);
}

function readFields(settings: unknown, known: readonly string[]): Record<string, unknown> {
  if (!isRecord(settings)) throw optionError('The settings must be an object with a connection');
  const field = findUnknownField(settings, known);
  if (field === undefined) return settings;
  throw optionError(`Unknown setting ${quote(field)}. ${suggest(field, known)}`);
}

function readConnectionAndName(fields: Record<string, unknown>): CheckedQueueSettings {
  const connection = readConnection(fields.connection);
  const name = fields.name ?? DEFAULT_NAME;
  if (typeof name !== 'string' || name === '' || name.includes(':')) {
    throw badOption('name', name, 'some text without a colon');
  }
  return { connection, name };
}
