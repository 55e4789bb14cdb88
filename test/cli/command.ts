import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** On Windows, a signal from a test ends its child at once. */
export const canInterrupt = process.platform !== 'win32';

export function run(args: string[], input?: string | Buffer) {
  return spawnSync(process.execPath, [MAIN, ...args], { input, encoding: 'utf8' });
}

/** Starts a command that goes on until it is stopped. */
export function start(args: string[]) {
  const child = spawn(process.execPath, [MAIN, ...args]);
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => (output += chunk));
  return {
    async printed(pattern: RegExp) {
      while (!pattern.test(output)) {
        const ended = await Promise.race([once(child.stdout, 'data').then(() => false), closed]);
        if (ended && !pattern.test(output))
          throw new Error(`It ended without printing ${pattern}:\n${output}`);
      }
      return pattern.exec(output)![0];
    },
    async interrupt() {
      child.kill('SIGINT');
      const [status] = await closed;
      return { status, output };
    },
  };
}

export async function startPage(...args: string[]) {
  const command = start(['ui', ...args]);
  return { url: await command.printed(/http:\S+/), stop: command.interrupt };
}
