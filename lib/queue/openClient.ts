import type { Command, Redis, RedisOptions } from 'ioredis';
import type { Connection } from './connection.js';
import { loadPeers } from './peers.js';
import { Resends } from './Resends.js';

/** BullMQ's own delay grows to 20 s, which would make a short outage a long one. */
const RECONNECT_DELAY_MS = 500;

/** BullMQ needs these replies, and commands that wait through an outage. We decide when to give up. */
const FIXED_OPTIONS = {
  replyMapping: 'legacy',
  lazyConnect: false,
  enableOfflineQueue: true,
  maxRetriesPerRequest: null,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  socketTimeout: undefined,
  retryStrategy: () => RECONNECT_DELAY_MS,
} satisfies RedisOptions;

export interface OpenClient {
  readonly client: Redis;
  /** Disconnects the client, and the duplicates that BullMQ has made of it, for good. */
  end(): void;
}

/**
 * BullMQ could connect by itself, but during an outage it cannot be made to stop: its gentle `close`
 * waits for Redis, and after a forced one its recovery of a blocking read connects again.
 */
export function openClient({ options: given }: Connection): OpenClient {
  const clients: Redis[] = [];
  const resends = new Resends();
  let hasEnded = false;

  class Client extends loadPeers().Redis {
    override connect(): Promise<void> {
      // In ioredis's words, by which BullMQ knows an error that it need not report.
      return hasEnded ? Promise.reject(new Error('Connection is closed.')) : super.connect();
    }

    override disconnect(reconnect?: boolean): void {
      ignoreSocketErrors(this);
      super.disconnect(reconnect);
    }

    override sendCommand(...args: Parameters<Redis['sendCommand']>): unknown {
      const command: Command = args[0];
      const refusal = this.status === 'ready' ? resends.refuse(command) : undefined;
      if (refusal === undefined) return super.sendCommand(...args);
      command.reject(refusal);
      return command.promise;
    }

    override duplicate(changes?: Partial<RedisOptions>): Redis {
      return keep(new Client({ ...this.options, ...changes, ...FIXED_OPTIONS }));
    }
  }

  function keep(client: Redis): Redis {
    clients.push(client);
    // BullMQ passes errors on. Once it has stopped listening, ioredis would print them.
    return client.on('error', () => {
      ignoreSocketErrors(client);
    });
  }

  const reconnectOnError: RedisOptions['reconnectOnError'] = (error) =>
    resends.afterError(error) || (given.reconnectOnError?.(error) ?? false);
  const options = { ...given, ...FIXED_OPTIONS, reconnectOnError };
  return {
    client: keep(new Client(options)),
    end() {
      hasEnded = true;
      for (const client of clients) client.disconnect();
    },
  };
}

/** ioredis hears only a socket's first error. A TLS socket can have a second, which would throw. */
function ignoreSocketErrors({ stream }: Partial<Pick<Redis, 'stream'>>): void {
  stream?.off('error', ignore).on('error', ignore);
}

function ignore(): undefined {
  return undefined;
}
