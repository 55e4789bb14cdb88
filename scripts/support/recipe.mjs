// What to compile and how, for binding.gyp and the prebuilds. CMake reads the same lists.
// Paths are relative to the package, as node-gyp's makefiles do not survive spaces.
import fs from 'node:fs';
import path from 'node:path';
import { require } from './npm.mjs';
import { filesUnder, inRoot, root, run } from './project.mjs';

/** @typedef {Record<'sources' | 'includes' | 'defines' | 'flags', string[]>} Recipe */

const SUITESPARSE = 'vendor/suitesparse';

/**
 * @param {string} file
 * @returns {string[]} its lines, less the comments
 */
function linesOf(file) {
  return fs.readFileSync(inRoot(file), 'utf8').match(/^[^#\s]\S*/gm) ?? [];
}

/** @returns {Recipe} SuiteSparse's, whose source is downloaded if it is missing */
export function suiteSparse() {
  const isWindows = process.platform === 'win32';
  // Windows may have no shell, and the tarball needs none.
  if (!isWindows || !fs.existsSync(inRoot(SUITESPARSE, 'recipe.txt'))) {
    run('sh', ['scripts/get-suitesparse.sh'], { stdio: ['ignore', 2, 2] });
  }
  const [sources, includes] = ['sources', 'includes'].map((list) => {
    return linesOf(`${SUITESPARSE}/${list}.txt`).map((file) => `${SUITESPARSE}/${file}`);
  });
  return {
    sources,
    includes: ['native', ...includes],
    defines: [
      ...linesOf('cmake/suitesparse-definitions.txt'),
      ...(isWindows ? ['NO_SSIZE_T'] : []),
    ],
    flags: ['-fvisibility=hidden', ...linesOf('cmake/suitesparse-flags.txt')],
  };
}

/** @returns {Recipe} that of all our own code */
export function addon() {
  const napi = path.dirname(require.resolve('node-addon-api'));
  return {
    sources: filesUnder(inRoot('native'))
      .filter((file) => file.endsWith('.cpp'))
      .map((file) => path.relative(root, file)),
    includes: ['native/include', path.relative(root, napi), ...suiteSparse().includes],
    defines: [
      'NDEBUG',
      `NAPI_VERSION=${require(inRoot('package.json')).binary.napi_versions[0]}`,
      ...linesOf('cmake/addon-definitions.txt'),
    ],
    flags: ['-fvisibility=hidden', ...linesOf('cmake/compile-flags.txt')],
  };
}
