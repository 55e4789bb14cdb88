// Installs the package with each package manager, by the very lines that docs/install.md gives.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { cached } from '../../scripts/support/cache.mjs';
import { conda } from '../../scripts/support/clients.mjs';
import { npm } from '../../scripts/support/npm.mjs';
import { capture, inRoot } from '../../scripts/support/project.mjs';
import { COMPILER_TOOLS, UserProject, environmentWith, scratch } from './user-project.mjs';

/**
 * @typedef {object} Manager
 * @property {string} name as the manual calls it
 * @property {string} package
 * @property {string} program in that package
 * @property {string} reinstall installs from the lock file
 * @property {string[]} [runtimes] commands that run a script in its project
 */

/** @type {Manager[]} */
export const MANAGERS = [
  { name: 'npm 10', package: 'npm@10.9.11', program: 'bin/npm-cli.js', reinstall: 'npm ci' },
  { name: 'npm 11', package: 'npm@11.19.1', program: 'bin/npm-cli.js', reinstall: 'npm ci' },
  { name: 'npm 12', package: 'npm@12.2.3', program: 'bin/npm-cli.js', reinstall: 'npm ci' },
  {
    name: 'pnpm 10',
    package: 'pnpm@10.34.10',
    program: 'bin/pnpm.cjs',
    reinstall: 'pnpm install --frozen-lockfile',
  },
  {
    name: 'pnpm 12',
    package: '@pnpm/exe.linux-x64@12.30.1',
    program: 'pnpm',
    reinstall: 'pnpm install --frozen-lockfile',
  },
  {
    name: 'Yarn 1',
    package: 'yarn@1.22.22',
    program: 'bin/yarn.js',
    reinstall: 'yarn install --frozen-lockfile',
  },
  {
    name: 'Yarn 4',
    package: '@yarnpkg/cli-dist@4.19.0',
    program: 'bin/yarn.js',
    reinstall: 'yarn install --immutable',
    runtimes: ['yarn node'],
  },
  {
    name: 'Bun',
    package: '@oven/bun-linux-x64@1.5.0',
    program: 'bin/bun',
    reinstall: 'bun install --frozen-lockfile',
    runtimes: ['node', 'bun'],
  },
];
/** npm 12 needs a newer Node than the package does. */
const NEWER_NODE = '24';
/** What the managers' own launchers and the manual's lines call. */
const SHELL_TOOLS = /^(node|npm|sh|env|git|cut|dirname|sed|uname|readlink|basename)$/;

/** @type {(heading: string, name: string) => string} the lines under the comment that names it */
function documentedLines(heading, name) {
  const page = fs.readFileSync(inRoot('docs/install.md'), 'utf8');
  const block = page.split(`## ${heading}\n`)[1].split('```')[1];
  const lines = block.split(/^# /m).find((part) => part.split('\n')[0].split(', ').includes(name));
  assert.ok(lines, `docs/install.md has no lines for ${name} under ${heading}`);
  return `# ${lines}`;
}

/** @type {(manager: Manager, withCompiler: boolean) => NodeJS.ProcessEnv} */
function environmentOf(manager, withCompiler) {
  const env = environmentWith(
    (name) => SHELL_TOOLS.test(name) || (withCompiler && COMPILER_TOOLS.test(name)),
  );
  /** @type {(name: string, program: string) => void} */
  const put = (name, program) => {
    fs.rmSync(path.join(env.PATH ?? '', name), { force: true });
    fs.chmodSync(program, 0o755);
    fs.symlinkSync(program, path.join(env.PATH ?? '', name));
  };
  const folder = cached(manager.package.replace(/\W+/g, '-'), (folder) => {
    npm(['install', '--silent', '--ignore-scripts', '--prefix', folder, manager.package]);
  });
  const [command] = manager.reinstall.split(' ');
  put(
    command,
    path.join(folder, 'node_modules', manager.package.replace(/@[\d.]+$/, ''), manager.program),
  );
  if (manager.name === 'npm 12') {
    const newer = cached(`node-${NEWER_NODE}`, (folder) => conda(folder, `nodejs=${NEWER_NODE}`));
    put('node', path.join(newer, 'bin/node'));
  }
  // Each starts with nothing in its cache, asks npm's registry, and reports to nobody.
  const home = fs.mkdtempSync(path.join(scratch, 'home-'));
  const registry = capture('npm', ['config', 'get', 'registry']).trim().replace(/\/$/, '');
  return {
    ...env,
    ...{
      HOME: home,
      XDG_CACHE_HOME: path.join(home, 'cache'),
      YARN_CACHE_FOLDER: manager.name === 'Yarn 1' ? path.join(home, 'yarn') : undefined,
    },
    ...{
      npm_config_registry: registry,
      [manager.name === 'Yarn 1' ? 'YARN_REGISTRY' : 'YARN_NPM_REGISTRY_SERVER']: registry,
    },
    ...{
      npm_config_audit: 'false',
      npm_config_update_notifier: 'false',
      pnpm_config_update_notifier: 'false',
    },
    ...{ DO_NOT_TRACK: '1', YARN_ENABLE_TELEMETRY: '0', CI: undefined },
  };
}

/**
 * Installs in an empty project and solves, and then does both again from the lock file.
 * @param {Manager} manager
 * @param {{ tarball: string } | { repository: string, sources: string }} from
 * @param {string} binaryFolder where in the package the binary that solves should be
 */
export function installAsDocumented(manager, from, binaryFolder) {
  const isGit = 'repository' in from;
  const env = environmentOf(manager, isGit);
  const project = new UserProject(
    `${manager.name.replace(' ', '')}-${isGit ? 'git' : 'tarball'}`,
    env,
  );
  if (isGit) Object.assign(env, { URL: from.repository, CONEPROG_SUITESPARSE: from.sources });
  else fs.copyFileSync(from.tarball, path.join(project.folder, path.basename(from.tarball)));

  const lines = documentedLines(isGit ? 'From a git URL' : 'From the tarball', manager.name);
  for (const install of [lines, manager.reinstall]) {
    for (const made of ['node_modules', '.yarn'])
      fs.rmSync(path.join(project.folder, made), { recursive: true, force: true });
    project.run('sh', '-ec', install);
    for (const runtime of manager.runtimes ?? ['node']) {
      const binary = project.run('sh', '-c', `${runtime} import.mjs`).trim();
      assert.ok(
        binary.startsWith(project.folder) &&
          binary.endsWith(`/coneprog/${binaryFolder}/coneprog.node`),
        binary,
      );
      const contents = fs.readdirSync(path.resolve(binary, '../../..'), { recursive: true });
      // A git install builds for this machine alone, and leaves no development packages.
      const unwanted = isGit ? /^prebuilds.*\.node$|^node_modules\/typescript$/ : /^build$/;
      assert.deepEqual(
        contents.filter((file) => unwanted.test(String(file))),
        [],
      );
    }
  }
}
