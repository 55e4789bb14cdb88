import type { Command, Redis } from 'ioredis';

const LOADING = 'it is still loading its data';

/**
 * Mends the commands with which ioredis begins each connection. The last is an INFO, and no command of
 * the queue is sent until that has been answered.
 */
export class Handshake {
  readonly #client: Redis;
  #socket: Redis['stream'] | undefined;
  #selection: Promise<unknown> = Promise.resolve();

  constructor(client: Redis) {
    this.#client = client;
  }

  /** Calls `write` when it is the command's turn, and gives the promise of its answer. */
  send(command: Command, write: () => unknown): unknown {
    const socket = this.#client.stream;
    if (socket !== this.#socket) this.#socket = socket.prependListener('close', this.#abandon);
    if (command.name === 'select') this.#selection = command.promise;
    if (command.name !== 'info') return write();
    this.#readInfo(command);
    // ioredis reports a SELECT that fails, but would then go on in database 0.
    this.#selection.then(
      () => void (socket.destroyed || write()),
      () => socket.destroy(),
    );
    return command.promise;
  }

  /** Early releases of ioredis would send a broken handshake again, in place of the queue's commands. */
  readonly #abandon = (): void => {
    if (this.#client.status === 'connect') this.#client.commandQueue.clear();
  };

  #readInfo(command: Command): void {
    const { resolve, reject } = command;
    command.resolve = (info: unknown) => {
      resolve(info);
      // ioredis waits for the data without a word.
      if (/^loading:1/m.test(String(info))) this.#client.emit('error', new Error(LOADING));
    };
    command.reject = (error) => {
      // ioredis would go on too, but print a warning each time. BullMQ reports that it needs INFO.
      if (error.message.startsWith('NOPERM')) resolve('');
      else reject(error);
    };
  }
}

export function isLoading({ message }: Error): boolean {
  return message === LOADING;
}
