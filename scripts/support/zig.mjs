// Cross-compiles with zig, which is Clang with the C and C++ libraries of every target. It links
// libc++ statically, and keeps each object in a cache, so that a second run is quick.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { promisify } from 'node:util';
import { SetupError, capture, inRoot, root } from './project.mjs';
import { wheel } from './tools.mjs';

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
 * @param {Target} target
 * @param {import('./recipe.mjs').Recipe} recipe
 * @returns {Promise<string[]>} an object file for each source
 */
export async function compile(target, { sources, includes, defines, flags }) {
  const program = path.join(zigFolder(), 'zig');
  const settings = [
    ...targetFlags(target),
    ...['-ffunction-sections', '-fdata-sections', ...flags],
    ...includes.map((folder) => `-I${folder}`),
    ...defines.map((name) => `-D${name}`),
  ];
  const objects = sources.map((source) => path.join('build/prebuilds', target.name, `${source}.o`));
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
