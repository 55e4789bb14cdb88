// Cross-compiles with zig, which is Clang with the C and C++ libraries of every target. It links
// libc++ statically, and keeps each object in a cache, so that a second run is quick.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { SetupError, capture, inRoot, root } from './project.mjs';
import { cachedTool, wheel } from './tools.mjs';

/** @typedef {import('./targets.mjs').Target} Target */

export const ZIG_VERSION = '0.15.2';

/** @returns {string} the folder of the program and of its libraries */
export function zigFolder() {
  return path.join(wheel('ziglang', ZIG_VERSION), 'ziglang');
}

/** @param {string[]} args */
export function zig(args) {
  capture(path.join(zigFolder(), 'zig'), args);
}

/**
 * @param {Target} target
 * @returns {string[]} what compiling and linking share. Stripping also spares all debug information.
 */
export function targetFlags(target) {
  return ['-target', target.triple, '-O3', '-s', '-fPIC'];
}

/**
 * Parsing the standard headers once halves the time that our sources take.
 * @param {string[]} sources
 * @param {string[]} settings with which they will be compiled
 * @param {string} output
 * @returns {string[]} the flags that use it; none for C
 */
function precompileHeaders(sources, settings, output) {
  const lines = sources
    .filter((source) => source.endsWith('.cpp'))
    .flatMap((source) => fs.readFileSync(inRoot(source), 'utf8').match(/^#include <\w+>/gm) ?? []);
  if (lines.length === 0) return [];
  const text = `${[...new Set(lines)].sort().join('\n')}\n`;
  // The result names this file, and zig's cache hands it to every clone.
  const name = `headers-${createHash('sha256').update(text).digest('hex').slice(0, 16)}.hpp`;
  const header = cachedTool(name, (file) => fs.writeFileSync(file, text));
  fs.mkdirSync(inRoot(path.dirname(output)), { recursive: true });
  zig([
    'c++',
    ...settings,
    '-Xclang',
    '-fno-pch-timestamp',
    '-x',
    'c++-header',
    header,
    '-o',
    output,
  ]);
  return ['-include-pch', output];
}

/**
 * @param {Target} target
 * @param {import('./recipe.mjs').Recipe} recipe
 * @returns {Promise<string[]>} an object file for each source
 */
export async function compile(target, { sources, includes, defines, flags }) {
  const program = path.join(zigFolder(), 'zig');
  const settings = [
    ...targetFlags(target),
    ...['-ffunction-sections', '-fdata-sections', ...flags],
    ...includes.map((include) => `-I${include}`),
    ...defines.map((name) => `-D${name}`),
  ];
  const folder = path.join('build/prebuilds', target.name);
  settings.push(...precompileHeaders(sources, settings, path.join(folder, 'headers.pch')));
  const objects = sources.map((source) => path.join(folder, `${source}.o`));
  const waiting = sources.entries();
  const compileWaiting = async () => {
    for (const [k, source] of waiting) {
      fs.mkdirSync(inRoot(path.dirname(objects[k])), { recursive: true });
      const args = [
        source.endsWith('.c') ? 'cc' : 'c++',
        ...settings,
        '-c',
        source,
        '-o',
        objects[k],
      ];
      const { stderr } = await promisify(execFile)(program, args, { cwd: root }).catch((error) => {
        throw new SetupError(`${source} did not compile for ${target.name}\n${error.stderr}`);
      });
      process.stderr.write(stderr);
    }
  };
  await Promise.all(Array.from({ length: os.availableParallelism() }, compileWaiting));
  return objects;
}
