// Where things are, and how the scripts run other programs.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** @typedef {import('node:child_process').SpawnSyncOptions} SpawnOptions */

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Whether this is the copy in someone's project: not a checkout, nor an installer's clone of one. */
export const isInstalled = path.basename(path.dirname(root)) === 'node_modules';

/** A failure that its message explains, so that no stack trace is shown. */
export class SetupError extends Error {}

/** @type {(...parts: string[]) => string} the absolute path of something in the package */
export const inRoot = (...parts) => path.resolve(root, ...parts);

/** @type {(name: string) => string[]} the entries of a list in recipe/, which CMake reads too */
export const recipeList = (name) =>
  fs.readFileSync(inRoot('recipe', `${name}.txt`), 'utf8').match(/^[^#\s]\S*/gm) ?? [];

/** @type {(error: unknown) => string} */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/**
 * Runs a program in view of the user, and throws if it fails. It prints to standard error, which
 * leaves standard output to the command that follows.
 * @type {(program: string, args: string[], options?: SpawnOptions) => string}
 */
export function run(program, args, options = {}) {
  const child = spawnSync(program, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (child.status === 0) return String(child.stdout ?? '');
  const reason = child.error?.message ?? child.signal ?? `exit status ${child.status}`;
  const output = `${child.stdout ?? ''}${child.stderr ?? ''}`;
  throw new SetupError(`${output}${[program, ...args].join(' ')} failed: ${reason}`);
}

/** @type {typeof run} silent unless the program fails; returns its standard output */
export const capture = (program, args, options = {}) =>
  run(program, args, { stdio: 'pipe', maxBuffer: Infinity, ...options });

/** @type {(name: string) => string | undefined} where it is on the PATH, unless it is a path */
export function findProgram(name) {
  const file = process.platform === 'win32' && !name.endsWith('.exe') ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
  return folders.map((folder) => path.resolve(folder, file)).find((found) => fs.existsSync(found));
}

/** @type {(folder: string) => string[]} the absolute path of every file under it, sorted */
export function filesUnder(folder) {
  return fs
    .readdirSync(inRoot(folder), { withFileTypes: true })
    .flatMap((entry) => {
      const file = inRoot(folder, entry.name);
      return entry.isDirectory() ? filesUnder(file) : [file];
    })
    .sort();
}

/** @type {(file: string) => void} */
export const remove = (file) => fs.rmSync(inRoot(file), { recursive: true, force: true });

/** @type {(file: string, content: string | Buffer, mode?: number) => void} makes its folder too */
export function write(file, content, mode) {
  // Another build may be reading it.
  if (fs.existsSync(inRoot(file)) && fs.readFileSync(inRoot(file)).equals(Buffer.from(content)))
    return;
  fs.mkdirSync(path.dirname(inRoot(file)), { recursive: true });
  fs.writeFileSync(inRoot(file), content, { mode });
}

/**
 * The body of a script: a `SetupError`, or a flag that is not known, ends it with its message alone.
 * @type {(body: () => unknown) => Promise<void>}
 */
export async function main(body) {
  try {
    await body();
  } catch (error) {
    if (!(error instanceof SetupError) && !/ERR_PARSE_ARGS/.test(Object(error).code)) throw error;
    console.error(`coneprog: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
