// npm, and the packages that the build needs from it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { digestOfFile, whenChanged } from './cache.mjs';
import { filesUnder, inRoot, run, write } from './project.mjs';

export const require = createRequire(import.meta.url);

/** @type {(args: string[], options?: import('./project.mjs').SpawnOptions) => string} */
export function npm(args, options = {}) {
  // On Windows npm is a batch file, which only a shell can start.
  if (process.platform !== 'win32') return run('npm', args, options);
  return run(`npm ${args.map((arg) => `"${arg}"`).join(' ')}`, [], { ...options, shell: true });
}

/** @type {() => Promise<void>} makes node_modules match the lock file */
export async function installPackages() {
  const record = 'node_modules/.package-lock.json';
  // Another package manager has made the folder, and npm would spoil it.
  const marks = ['.modules.yaml', '.yarn-integrity', '.yarn-state.yml', '../bun.lock'];
  const has = (/** @type {string} */ name) => fs.existsSync(inRoot('node_modules', name));
  if (has('typescript') && marks.some(has)) return;
  // Bun installs a git URL with no development packages, and may be all that the machine has.
  if (process.versions.bun) return void run(process.execPath, ['install', '--ignore-scripts']);
  await whenChanged(record, [digestOfFile('package-lock.json')], () => {
    // `npm pack --dry-run` would hand its setting down to this install.
    npm(['install', '--no-save', '--include=dev', '--ignore-scripts', '--no-dry-run']);
  });
}

/** Copies Node-API's headers into the package, which then builds with no dependency. */
export function copyNodeApiHeaders() {
  const [wrapper, headers] = ['node-addon-api', 'node-api-headers'].map((name) =>
    path.dirname(require.resolve(name)),
  );
  const files = [
    ...['napi.h', 'napi-inl.h', 'LICENSE.md'].map((name) => path.join(wrapper, name)),
    ...['def/node_api.def', 'LICENSE'].map((name) => path.join(headers, name)),
    ...filesUnder(path.join(headers, 'include')),
  ];
  for (const file of files) write(`vendor/node-api/${path.basename(file)}`, fs.readFileSync(file));
}
