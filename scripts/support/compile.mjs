// Compiles sources on all cores, each only if it or a header that it includes has changed.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { digestOf, digestOfFile, inCache, whenChanged } from './cache.mjs';
import { SetupError, inRoot, messageOf, root, write } from './project.mjs';

/** @typedef {import('./toolchain.mjs').Toolchain} Toolchain */

const INCLUDE = /^\s*#\s*include\s*["<](.+?)[">]/gm;

/** @type {(command: string[], output: string) => Promise<void>} */
export async function make([program, ...args], output) {
  fs.mkdirSync(path.dirname(inRoot(output)), { recursive: true });
  try {
    const options = { cwd: root, maxBuffer: Infinity };
    process.stderr.write((await promisify(execFile)(program, args, options)).stderr);
  } catch (error) {
    const reason = Object(error).stderr || Object(error).signal || messageOf(error);
    throw new SetupError(`${path.basename(program)} could not make ${output}\n${reason}`);
  }
}

/**
 * A way to get the digests of a source and of all that it may include, whichever way each #if goes.
 * @type {(flags: string[]) => (source: string) => string[]}
 */
function inputLister(flags) {
  /** @type {(option: RegExp) => string[]} */
  const valuesOf = (option) => flags.flatMap((flag) => flag.split(option).slice(1));
  const folders = valuesOf(/^-I|^-isystem/);
  /** @type {(file: string) => boolean} where case is ignored, <utility> names a folder of CHOLMOD */
  const isFile = (file) => fs.existsSync(file) && fs.statSync(file).isFile();
  /** @type {(header: string, beside: string) => string | string[]} none if it is the system's */
  const find = (header, beside) =>
    [beside, ...folders].map((folder) => inRoot(folder, header)).find(isFile) ?? [];
  /** @type {(file: string) => { digest: string, includes: string[] }} */
  const scan = (file) => {
    const lines = [...fs.readFileSync(file, 'latin1').matchAll(INCLUDE)];
    const includes = lines.flatMap(([, header]) => find(header, path.dirname(file)));
    return { digest: digestOfFile(file), includes };
  };
  const forced = valuesOf(/^-include/).flatMap((header) => find(header, root));
  const scanned = new Map();
  return (source) => {
    const files = new Set([inRoot(source), ...forced]);
    for (const file of files) {
      if (!scanned.has(file)) scanned.set(file, scan(file));
      for (const header of scanned.get(file).includes) files.add(header);
    }
    return [...files].map((file) => scanned.get(file).digest);
  };
}

/**
 * Parsing the standard headers once saves about half a second on each of our sources.
 * @type {(isClang: boolean, command: string[], sources: string[], folder: string) => Promise<string[]>}
 * @returns the flags that use the result
 */
async function precompileHeaders(isClang, command, sources, folder) {
  const texts = sources.map((source) => fs.readFileSync(inRoot(source), 'utf8'));
  const text = `${[...new Set(texts.join('').match(/^#include <\w+>/gm))].sort().join('\n')}\n`;
  const name = `headers-${digestOf([text]).slice(0, 16)}.hpp`;
  // Clang's result names its source, and zig's cache hands that result to every clone.
  const header = isClang ? inCache(name) : `${folder}/${name}`;
  const output = `${folder}/${name}.${isClang ? 'pch' : 'gch'}`;
  write(header, text);
  const timeless = isClang ? ['-Xclang', '-fno-pch-timestamp'] : [];
  await make([...command, ...timeless, '-x', 'c++-header', header, '-o', output], output);
  return isClang ? ['-include-pch', output] : ['-include', header];
}

/**
 * @type {(toolchain: Toolchain, language: 'c' | 'c++', sources: string[], flags: string[]) => Promise<string[]>}
 * @returns an object file for each source. All paths are relative to the package.
 */
export async function compile(toolchain, language, sources, flags) {
  const command = [...toolchain.command, ...flags, ...toolchain.flags[language]];
  // Builds with other settings keep their objects apart.
  const folder = `build/objects/${digestOf([toolchain.version, ...command]).slice(0, 8)}`;
  const objects = sources.map((source) => `${folder}/${source.replace(/\.\w+$/, '.o')}`);
  const inputsOf = inputLister(flags);
  /** @type {Promise<string[]> | undefined} */
  let prepared;
  const prepare = async () => {
    console.error(`Compiling ${sources[0].split('/')[0]}/ for ${toolchain.target.name}`);
    return language === 'c' ? [] : precompileHeaders(toolchain.isClang, command, sources, folder);
  };
  const waiting = [...sources.keys()];
  const work = async () => {
    for (let k; (k = waiting.shift()) !== undefined;) {
      const [source, object] = [sources[k], objects[k]];
      await whenChanged(object, inputsOf(source), async () => {
        const headers = await (prepared ??= prepare());
        await make([...command, ...headers, '-c', '-x', language, source, '-o', object], object);
      });
    }
  };
  const workers = Array.from({ length: os.availableParallelism() }, work);
  // After a failure, nothing more is started.
  await Promise.all(workers).finally(() => waiting.splice(0));
  return objects;
}
