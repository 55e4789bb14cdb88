// What is kept from one run to the next, and how it is known to be whole and up to date.
import { createHash, randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { inRoot, remove, write } from './project.mjs';

/** @type {(parts: (string | Buffer)[]) => string} their SHA-256 */
export function digestOf(parts) {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${Buffer.byteLength(part)}:`).update(part);
  return hash.digest('hex');
}

/** @type {(file: string) => string} of its name in the package and of its content */
export const digestOfFile = (file) =>
  digestOf([path.relative(inRoot(), inRoot(file)), fs.readFileSync(inRoot(file))]);

/**
 * Skips a step whose inputs are as they were when it last made its output.
 * @type {(output: string, inputs: string[], step: () => unknown) => Promise<void>}
 */
export async function whenChanged(output, inputs, step) {
  const [stamp, digest] = [inRoot(`${output}.stamp`), digestOf(inputs)];
  const exist = fs.existsSync(stamp) && fs.existsSync(inRoot(output));
  if (exist && fs.readFileSync(stamp, 'utf8') === digest) return;
  remove(stamp);
  await step();
  write(stamp, digest);
}

/**
 * A place in the user's cache, which clones share; or in build/, for a user who has none.
 * @type {(name: string) => string}
 */
export function inCache(name) {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  try {
    const base = XDG_CACHE_HOME || LOCALAPPDATA || path.join(os.homedir(), '.cache');
    const folder = path.resolve(base, 'coneprog');
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
    return path.join(folder, name);
  } catch {
    return inRoot('build/cache', name);
  }
}

/** @type {(name: string) => string | undefined} the folder that `cached` has made for that name */
export function findCached(name) {
  const record = inCache(`${name}.done`);
  const folder = fs.existsSync(record) && fs.readFileSync(record, 'utf8');
  return folder && fs.existsSync(inCache(folder)) ? inCache(folder) : undefined;
}

/**
 * A folder that `fill` has once filled. Each attempt has its own, which counts only once it is whole.
 * @type {(name: string, fill: (folder: string) => unknown) => string}
 */
export function cached(name, fill) {
  const found = findCached(name);
  if (found) return found;
  console.error(`Getting ${name}`);
  const folder = inCache(`${name}.${randomBytes(3).toString('hex')}`);
  try {
    fill(folder);
  } catch (error) {
    remove(folder);
    throw error;
  }
  write(inCache(`${name}.done`), path.basename(folder));
  return folder;
}
