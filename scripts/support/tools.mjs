// Tools that the prebuilds and their checks download. Clones share them, in the user's cache.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { run } from './project.mjs';

const CACHE = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'),
  'coneprog',
);

/**
 * @param {string} name includes the version
 * @param {(folder: string) => void} install
 * @returns {string} the folder or file that `install` has once made
 */
export function cachedTool(name, install) {
  const folder = path.join(CACHE, name);
  const mark = `${folder}.done`;
  if (fs.existsSync(mark) && fs.existsSync(folder)) return folder;
  console.error(`Getting ${name}`);
  for (const leftover of [mark, folder]) fs.rmSync(leftover, { recursive: true, force: true });
  fs.mkdirSync(CACHE, { recursive: true });
  install(folder);
  fs.writeFileSync(mark, '');
  return folder;
}

/**
 * @param {string} name
 * @param {string} version
 * @param {string} [platform] a wheel's tag, if it is not for this machine
 * @returns {string} the folder in which that package of PyPI is unpacked
 */
export function wheel(name, version, platform) {
  return cachedTool([name, version, platform ?? process.arch].join('-'), (folder) => {
    const quiet = ['--quiet', '--disable-pip-version-check', '--no-compile'];
    const alone = ['--no-deps', '--only-binary=:all:', '--target', folder];
    const foreign = platform ? ['--platform', platform] : [];
    const args = ['-m', 'pip', 'install', ...quiet, ...alone, ...foreign, `${name}==${version}`];
    const env = { ...process.env, PIP_ROOT_USER_ACTION: 'ignore' };
    run('python3', args, { env, stdio: ['ignore', 2, 2] });
  });
}
