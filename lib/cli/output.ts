import { access, constants, open, realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { systemReason } from '../support/systemReason.js';
import { UsageError } from './command.js';

/** Refuses a bad `--out` before the solve, while there is nothing to lose. */
export async function checkOutput(out: string, input: string): Promise<void> {
  try {
    const existing = await stat(out).catch(() => undefined);
    // Opening a folder for writing fails, in the system's own words.
    if (existing?.isDirectory()) await (await open(out, 'r+')).close();
    await access(existing ? out : dirname(out), constants.W_OK);
  } catch (error) {
    throw new UsageError(`Cannot write ${out}: ${systemReason(error) ?? String(error)}`);
  }
  const [first, second] = await Promise.all(
    [out, input].map((path) => realpath(path).catch(() => undefined)),
  );
  if (first !== undefined && first === second)
    throw new UsageError(`--out would overwrite the problem, ${input}`);
}
