// Makes prebuilds/TARGET/coneprog.node for the targets that are named, or for all. Runs on Linux.
import fs from 'node:fs';
import path from 'node:path';
import { installPackages } from './support/npm.mjs';
import { inRoot, main } from './support/project.mjs';
import { addon, suiteSparse } from './support/recipe.mjs';
import { targetsNamed } from './support/targets.mjs';
import { compile, targetFlags, zig, zigFolder } from './support/zig.mjs';

/** @typedef {import('./support/targets.mjs').Target} Target */

const NODE_API = 'node_modules/node-api-headers';

/** The licences of what zig links into a binary, and where it keeps them. */
const RUNTIME_LICENCES = {
  'libcxx.txt': 'lib/libcxx/LICENSE.TXT',
  'libcxxabi.txt': 'lib/libcxxabi/LICENSE.TXT',
  'libunwind.txt': 'lib/libunwind/LICENSE.TXT',
  'mingw-w64.txt': 'lib/libc/mingw/COPYING',
  'zig.txt': 'LICENSE',
};

/**
 * Clang's `flatten` inlines one level only. These make it inline all of each kernel of
 * native/linalg/simd.hpp, as GCC does. What is not inlined runs without AVX2.
 */
const INLINE_KERNELS = [
  '-mllvm',
  '-inline-threshold=3000',
  '-mllvm',
  '-inlinehint-threshold=30000',
];

/** @returns {string} a library that imports Node-API from node.exe */
function nodeImportLibrary() {
  const library = 'build/prebuilds/node.lib';
  const names = `${NODE_API}/def/node_api.def`;
  zig(['dlltool', '-m', 'i386:x86-64', '-d', names, '-D', 'node.exe', '-l', library]);
  return library;
}

/**
 * @param {Target} target
 * @param {string[]} objects
 * @param {string} output
 */
function link(target, objects, output) {
  if (target.system === 'macos') {
    // zig signs for x64 only if it is given entitlements, which `zig c++` does not take.
    zig([
      ...['build-lib', '-dynamic', '-target', target.triple, '-OReleaseFast', '-fstrip', '-fPIC'],
      ...[...objects, '-lc++', '-fallow-shlib-undefined', '-dead_strip', `-femit-bin=${output}`],
      ...(target.name === 'darwin-x64' ? ['--entitlements', 'cmake/no-entitlements.plist'] : []),
    ]);
    return;
  }
  const last =
    target.system === 'windows'
      ? nodeImportLibrary()
      : '-Wl,--gc-sections,-z,nodelete,--version-script=cmake/addon.map';
  zig(['c++', ...targetFlags(target), '-shared', ...objects, last, '-o', output]);
}

/**
 * @param {Target} target
 * @returns {Promise<void>}
 */
async function build(target) {
  console.error(`Building for ${target.name}`);
  const folder = inRoot('prebuilds', target.name);
  fs.rmSync(folder, { recursive: true, force: true });
  const recipe = addon();
  recipe.includes.push(`${NODE_API}/include`);
  recipe.defines.push('BUILDING_NODE_EXTENSION');
  recipe.flags.push('-std=c++17', ...(target.triple.startsWith('x86_64') ? INLINE_KERNELS : []));
  const objects = [...(await compile(target, suiteSparse())), ...(await compile(target, recipe))];
  // Linked elsewhere, since Windows gets an import library too.
  const linked = inRoot('build/prebuilds', target.name, 'coneprog.node');
  link(target, objects, linked);
  fs.cpSync(linked, path.join(folder, 'coneprog.node'));
}

await main(async () => {
  const targets = targetsNamed(process.argv.slice(2));
  await installPackages();
  for (const target of targets) await build(target);
  for (const [name, file] of Object.entries(RUNTIME_LICENCES)) {
    fs.cpSync(path.join(zigFolder(), file), inRoot('prebuilds/licenses', name));
  }
});
