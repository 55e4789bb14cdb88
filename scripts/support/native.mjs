// Builds the addon: by cmake-js, or by node-gyp where either it or CMake is missing.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { npm, require } from './npm.mjs';
import { SetupError, capture, filesUnder, findProgram, inRoot, run } from './project.mjs';
import { whenChanged } from './stamp.mjs';

/** Build tools write to standard error, which leaves standard output to the command that follows. */
const TO_STDERR = /** @type {import('node:child_process').SpawnSyncOptions} */ ({
  stdio: ['ignore', 2, 2],
});

/** The least version that CMakeLists.txt accepts. */
const LEAST_CMAKE = '3.21';

/** @returns {string | undefined} cmake-js's program, if both it and a recent CMake are installed */
function findCmakeJs() {
  if (!findProgram('cmake')) return undefined;
  const version = /[\d.]+/.exec(capture('cmake', ['--version']))?.[0] ?? '';
  if (version.localeCompare(LEAST_CMAKE, 'en', { numeric: true }) < 0) return undefined;
  try {
    return require.resolve('cmake-js/bin/cmake-js');
  } catch {
    return undefined;
  }
}

/**
 * Leaves the addon in `folder`/Release.
 * @param {string} folder
 * @param {Record<string, string>} [variables] for CMake
 * @param {string} [target] a test program, to build in place of the addon
 */
export function buildWithCmake(folder, variables = {}, target = 'coneprog_addon') {
  const cmakeJs = findCmakeJs();
  if (!cmakeJs) throw new SetupError(`This needs cmake-js and CMake ${LEAST_CMAKE} or later.`);
  const definitions = Object.entries(variables).map(([name, value]) => `--CD${name}=${value}`);
  const common = ['--out', folder, '--log-level', 'error'];
  const jobs = String(os.availableParallelism());
  run(process.execPath, [cmakeJs, 'configure', ...common, ...definitions], TO_STDERR);
  run(
    process.execPath,
    [cmakeJs, 'build', ...common, '--parallel', jobs, '--target', target],
    TO_STDERR,
  );
}

function buildWithGyp() {
  // Given the headers that come with Node, node-gyp downloads none.
  const prefix = path.resolve(fs.realpathSync(process.execPath), '../..');
  const hasHeaders = fs.existsSync(path.join(prefix, 'include/node/common.gypi'));
  const args = ['configure', 'build', '--jobs=max', ...(hasHeaders ? [`--nodedir=${prefix}`] : [])];
  // Under `npm run`, the node-gyp that comes with npm is on the PATH.
  npm(['run', '--silent', 'node-gyp', '--', ...args], TO_STDERR);
}

/**
 * Makes build/Release/coneprog.node, which the loader prefers to a prebuilt one.
 * @returns {Promise<void>}
 */
export function buildAddon() {
  const inputs = [
    ...['native', 'test/native', 'cmake'].flatMap((folder) => filesUnder(inRoot(folder))),
    ...['CMakeLists.txt', 'binding.gyp', 'package.json', 'scripts/get-suitesparse.sh'].map((file) =>
      inRoot(file),
    ),
  ];
  return whenChanged(inRoot('build/Release/.stamp'), inputs, () => {
    if (process.platform !== 'win32' && !process.env.CXX && !findProgram('c++')) {
      throw new SetupError('No C++ compiler was found. On Debian: sudo apt-get install g++ make');
    }
    if (findCmakeJs()) buildWithCmake(inRoot('build'));
    else buildWithGyp();
  });
}
