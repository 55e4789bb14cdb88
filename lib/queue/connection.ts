import type { RedisOptions } from 'ioredis';
import { describe } from '../input/messages.js';
import { isRecord } from '../input/objects.js';
import { optionError } from '../input/options.js';
import { HIGHEST_PORT } from '../support/constants.js';
import { NO_CLUSTER } from './errors.js';

export interface Connection {
  readonly options: RedisOptions & { url?: string };
  /** For messages, so without the password. */
  readonly address: string;
}

const FORMS = 'a redis:// URL, ioredis options or an ioredis client';

export function readConnection(value: unknown): Connection {
  const given = optionsOf(value);
  if (given.keyPrefix) {
    throw optionError('connection.keyPrefix is not supported by BullMQ. Use name instead');
  }
  return { options: { ...given }, address: addressOf(given) };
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

function addressOf({ url, path, sentinels, host, port }: Record<string, unknown>): string {
  if (url !== undefined) return hostOf(url);
  if (typeof path === 'string' && path !== '') return path;
  if (Array.isArray(sentinels) && sentinels.length > 0)
    return 'the address that its sentinels give';
  if (host === undefined && port === undefined) {
    throw optionError('connection has no address. Give it a host, port, path, url or sentinels');
  }
  if (host !== undefined && (typeof host !== 'string' || host === '')) {
    throw optionError(`connection.host is ${describe(host)}, but must be a host name or address`);
  }
  const name = host ?? 'localhost';
  if (port === undefined) return name;
  // A port often comes from the environment, as a string, which ioredis accepts.
  const number = typeof port === 'string' || typeof port === 'number' ? Number(port) : NaN;
  if (!Number.isInteger(number) || number < 1 || number > HIGHEST_PORT) {
    throw optionError(`connection.port is ${describe(port)}, but must be 1 to ${HIGHEST_PORT}`);
  }
  return `${name}:${number}`;
}

function hostOf(url: unknown): string {
  const isRedisUrl = typeof url === 'string' && /^rediss?:\/\//.test(url) && URL.canParse(url);
  const host = isRedisUrl ? new URL(url).host : '';
  if (host !== '') return host;
  // The URL is not quoted, because it may hold a password.
  throw optionError('connection is not a Redis URL, such as redis://host:6379 or rediss://host');
}
