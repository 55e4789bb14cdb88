import type { RedisOptions } from 'ioredis';
import { describe } from '../input/messages.js';
import { isRecord } from '../input/objects.js';
import { badOption, optionError } from '../input/options.js';
import { HIGHEST_PORT } from '../support/constants.js';
import { NO_CLUSTER } from './errors.js';
import { applyUrl } from './redisUrl.js';

export interface Connection {
  readonly options: RedisOptions;
  /** For messages, so without the password. */
  readonly address: string;
}

const FORMS = 'a redis:// URL, ioredis options or an ioredis client';

export function readConnection(value: unknown): Connection {
  const { url, ...others } = optionsOf(value);
  const given = url === undefined ? others : applyUrl(url, others);
  if (given.keyPrefix) {
    throw optionError('connection.keyPrefix is not supported by BullMQ. Use name instead');
  }
  if (given.sentinels && !(hasSentinels(given) && given.name)) {
    throw optionError("connection.sentinels must list at least one, and needs the primary's name");
  }
  if (given.reconnectOnError && typeof given.reconnectOnError !== 'function') {
    throw badOption('connection.reconnectOnError', given.reconnectOnError, 'a function');
  }
  // Neither value is quoted, because in a mistyped URL it may be part of a password.
  const [db, connectTimeout] = [numberOf(given.db), numberOf(given.connectTimeout)];
  if (!Number.isSafeInteger(db) || db < 0) {
    throw optionError('The database of connection must be an integer ≥ 0');
  }
  if (!Number.isFinite(connectTimeout) || connectTimeout < 0) {
    throw optionError('connection.connectTimeout must be a number of milliseconds');
  }
  return { options: { ...given, db, connectTimeout }, address: addressOf(given) };
}

/** As ioredis reads it. A number often comes from the environment: as text, or as NaN if it is unset. */
function numberOf(value: unknown): number {
  if (!value) return 0;
  if (typeof value === 'string') return parseInt(value, 10);
  return typeof value === 'number' ? value : NaN;
}

function hasSentinels({ sentinels }: Record<string, unknown>): boolean {
  return Array.isArray(sentinels) && sentinels.length > 0;
}

function optionsOf(value: unknown): Record<string, unknown> {
  if (typeof value === 'string') return { url: value };
  if (!isRecord(value)) {
    const found = value === undefined ? 'missing' : describe(value);
    throw optionError(`connection is ${found}, but must be ${FORMS}`);
  }
  if (typeof value.duplicate !== 'function') return value;
  if (value.isCluster) throw optionError(`connection is a cluster. ${NO_CLUSTER}`);
  if (typeof value.defineCommand === 'function' && isRecord(value.options)) return value.options;
  throw optionError(`connection is another library's client, but must be ${FORMS}`);
}

function addressOf(given: Record<string, unknown>): string {
  const { path, host, port } = given;
  if (typeof path === 'string' && path !== '') return path;
  if (hasSentinels(given)) return 'the address that its sentinels give';
  if (host === undefined && port === undefined) {
    throw optionError('connection has no address. Give it a host, port, path, url or sentinels');
  }
  if (host !== undefined && (typeof host !== 'string' || host === '')) {
    throw optionError(`connection.host is ${describe(host)}, but must be a host name or address`);
  }
  const name = host?.includes(':') ? `[${host}]` : (host ?? 'localhost');
  if (port === undefined) return name;
  const number = numberOf(port);
  if (!Number.isInteger(number) || number < 1 || number > HIGHEST_PORT) {
    throw optionError(`connection.port is ${describe(port)}, but must be 1 to ${HIGHEST_PORT}`);
  }
  return `${name}:${number}`;
}
