import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { HOST } from './redisServer.js';
import { afterTest } from './support.js';

type Direction = 'toRedis' | 'fromRedis';

/** One connection through a proxy. */
export interface Passage {
  /** Nothing passes any more, not even a hang-up, as when a host is lost. */
  isSilent: boolean;
  /** It is a worker's second connection, on which it waits for jobs. */
  waitsForJobs: boolean;
  hangUp(): void;
}

interface Rules {
  /** Where new connections lead. Open ones stay where they were. */
  port: number;
  bytesPerSecond?: Partial<Record<Direction, number>>;
  onOpen?(passage: Passage): void;
  /** Sees each piece before it passes, and may give another in its place. */
  onData?(text: string, passage: Passage): string | undefined;
}

/** A TCP proxy on loopback for the current test. Changes to `rules` apply at once. */
export async function startProxy(rules: Rules) {
  const passages: Passage[] = [];

  async function pass(from: Socket, to: Socket, direction: Direction, passage: Passage) {
    // Iterating over the socket itself would destroy it at its end, which silence must hide.
    for await (const bytes of from.iterator({ destroyOnReturn: false })) {
      const text: string = bytes.toString('latin1');
      passage.waitsForJobs ||= text.includes('bzpopmin');
      const passed = rules.onData?.(text, passage) ?? text;
      const speed = rules.bytesPerSecond?.[direction];
      if (speed) await sleep((1000 * text.length) / speed);
      if (passage.isSilent) return;
      to.write(passed, 'latin1');
    }
    if (!passage.isSilent) to.end();
  }

  const server = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect({ host: HOST, port: rules.port, allowHalfOpen: true });
    const hangUp = () => [near, far].forEach((socket) => socket.destroy());
    const passage = { isSilent: false, waitsForJobs: false, hangUp };
    const fail = () => void (passage.isSilent || hangUp());
    passages.push(passage);
    rules.onOpen?.(passage);
    pass(near.on('error', fail), far, 'toRedis', passage).catch(fail);
    pass(far.on('error', fail), near, 'fromRedis', passage).catch(fail);
  }).listen(0, HOST);
  afterTest(() => {
    server.close();
    for (const passage of passages) passage.hangUp();
  });
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  return { port, url: `redis://${HOST}:${port}`, passages };
}
