import type { Command, Redis, RedisOptions } from 'ioredis';
import { optionError } from '../input/options.js';
import { SECOND_MS } from '../support/constants.js';
import type { Connection } from './connection.js';
import { reasonOf } from './errors.js';
import { Handshake } from './Handshake.js';
import { loadPeers } from './peers.js';
import { Resends } from './Resends.js';
import { SILENCE_SECONDS, SocketWatch } from './SocketWatch.js';

/** BullMQ's own delay grows to 20 s, which would make a short outage a long one. */
const RECONNECT_DELAY_MS = 500;
const SILENCE_MS = SILENCE_SECONDS * SECOND_MS;
/** Leaves time to ask a second sentinel before a client gives up. ioredis would wait for ever. */
const SENTINEL_TIMEOUT_MS = SILENCE_MS / 2;

/** BullMQ needs these replies, and commands that wait through an outage. We decide when to give up. */
const FIXED_OPTIONS = {
  replyMapping: 'legacy',
  stringNumbers: false,
  monitor: false,
  lazyConnect: false,
  enableReadyCheck: true,
  maxLoadingRetryTime: RECONNECT_DELAY_MS,
  enableOfflineQueue: true,
  maxRetriesPerRequest: null,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  blockingTimeout: undefined,
  socketTimeout: undefined,
  retryStrategy: () => RECONNECT_DELAY_MS,
  sentinelRetryStrategy: () => RECONNECT_DELAY_MS,
} satisfies RedisOptions;

export interface ClientListener {
  /** The client and its duplicates all work, for the first time or again. */
  onConnected(): void;
  /** The client or a duplicate has dropped a silent socket, and is about to open another. */
  onSilence(client: Redis, seconds: number): void;
}

export interface OpenClient {
  readonly client: Redis;
  /** Disconnects the client, and the duplicates that BullMQ has made of it, for good. */
  end(): void;
}

/**
 * BullMQ could connect by itself, but during an outage it cannot be made to stop: its gentle `close`
 * waits for Redis, and after a forced one its recovery of a blocking read connects again.
 */
export function openClient({ options: given }: Connection, listener: ClientListener): OpenClient {
  const clients: Redis[] = [];
  const watches: SocketWatch[] = [];
  const resends = new Resends();
  let hasEnded = false;

  class Client extends loadPeers().Redis {
    readonly #handshake = new Handshake(this);

    override connect(): Promise<void> {
      // In ioredis's words, by which BullMQ knows an error that it need not report.
      return hasEnded ? Promise.reject(new Error('Connection is closed.')) : super.connect();
    }

    override disconnect(reconnect?: boolean): void {
      // BullMQ 5 asks for this when a wait is overdue. Before there is a socket, it would end the client.
      if (reconnect && this.status === 'connecting') return;
      ignoreSocketErrors(this);
      super.disconnect(reconnect);
    }

    override sendCommand(...args: Parameters<Redis['sendCommand']>): unknown {
      const command: Command = args[0];
      const send = (): unknown => super.sendCommand(...args);
      if (this.status === 'connect') return this.#handshake.send(command, send);
      const refusal = this.status === 'ready' ? resends.refuse(command) : undefined;
      if (refusal === undefined) return send();
      command.reject(refusal);
      return command.promise;
    }

    override duplicate(changes?: Partial<RedisOptions>): Redis {
      return open({ ...this.options, ...changes });
    }
  }

  function create(options: RedisOptions): Redis {
    try {
      return new Client({ ...options, ...FIXED_OPTIONS });
    } catch (error) {
      throw optionError(`ioredis refuses the options of connection: ${reasonOf(error)}`);
    }
  }

  function open(options: RedisOptions): Redis {
    const client = create(options);
    clients.push(client);
    watches.push(
      new SocketWatch(client, (seconds) => {
        resends.forgive();
        // A lost host takes the duplicates too, and an unused one would notice only when it is needed.
        if (client === clients[0]) for (const other of clients) socketOf(other)?.destroy();
        listener.onSilence(client, seconds);
      }),
    );
    client.on('ready', () => {
      const areReady = clients.every(({ status }) => status === 'ready');
      if (areReady && !watches.some(({ isInDoubt }) => isInDoubt)) listener.onConnected();
    });
    // BullMQ passes errors on. Once it has stopped listening, ioredis would print them.
    return client.on('error', () => {
      ignoreSocketErrors(client);
    });
  }

  const reconnectOnError: RedisOptions['reconnectOnError'] = (error) =>
    resends.afterError(error) || (given.reconnectOnError ? given.reconnectOnError(error) : false);
  // It covers TCP and TLS, and so cannot be switched off. A `SocketWatch` takes over from there.
  const connectTimeout = given.connectTimeout || SILENCE_MS;
  const sentinelCommandTimeout = given.sentinelCommandTimeout ?? SENTINEL_TIMEOUT_MS;
  return {
    client: open({ ...given, reconnectOnError, connectTimeout, sentinelCommandTimeout }),
    end() {
      hasEnded = true;
      for (const watch of watches) watch.stop();
      for (const client of clients) client.disconnect();
    },
  };
}

/** ioredis hears only a socket's first error. A TLS socket can have a second, which would throw. */
function ignoreSocketErrors(client: Redis): void {
  socketOf(client)?.off('error', ignore).on('error', ignore);
}

/** ioredis's type hides that a client has no socket at first. */
function socketOf(client: Redis): Redis['stream'] | undefined {
  return client.stream;
}

function ignore(): undefined {
  return undefined;
}
