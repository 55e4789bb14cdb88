import { optionError } from '../input/options.js';

/**
 * The ioredis options that a URL's query can set. ioredis itself would take any, always as text, and
 * in preference to those that the queue depends on.
 */
const TEXT_PARAMETERS = [
  'username',
  'password',
  'path',
  'keyPrefix',
  'connectionName',
  'clientInfoTag',
  'maintNotifications',
];
const TYPED_PARAMETERS = [
  'db',
  'port',
  'family',
  'tls',
  'protocol',
  'connectTimeout',
  'keepAlive',
  'noDelay',
  'disableClientInfo',
];

/** The options of `others`, overridden by what the URL says. No message quotes it: it may hold a password. */
export function applyUrl(text: unknown, others: Record<string, unknown>): Record<string, unknown> {
  const url = parse(text);
  const options = { ...others };
  for (const [name, value] of url.searchParams) {
    if (TEXT_PARAMETERS.includes(name)) options[name] = value;
    if (TYPED_PARAMETERS.includes(name)) options[name] = typed(value);
  }
  options.host = url.hostname.replace(/^\[|\]$/g, '');
  if (url.port !== '') options.port = url.port;
  if (url.pathname.length > 1) options.db = url.pathname.slice(1);
  if (url.username !== '' || url.password !== '') {
    options.username = decode(url.username);
    options.password = decode(url.password);
  }
  // No query turns encryption off, but an option beside the URL can.
  if (url.protocol === 'rediss:') options.tls = others.tls ?? true;
  return options;
}

function parse(text: unknown): URL {
  const isRedisUrl = typeof text === 'string' && /^rediss?:\/\//.test(text) && URL.canParse(text);
  const url = isRedisUrl ? new URL(text) : undefined;
  if (!url?.host) {
    throw optionError('connection is not a Redis URL, such as redis://host:6379 or rediss://host');
  }
  // A bare /, ? or # cuts a password short, and its first part would be shown as the address.
  const afterHost = [url.pathname, ...url.searchParams.keys(), url.hash];
  if (afterHost.some((part) => part.includes('@'))) throw encodingError();
  return url;
}

function typed(value: string): string | number | boolean {
  if (value === 'true' || value === 'false') return value === 'true';
  return /^\d+$/.test(value) ? Number(value) : value;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw encodingError();
  }
}

function encodingError(): Error {
  return optionError(
    "The user name and password in connection's URL must be encoded, as by encodeURIComponent",
  );
}
