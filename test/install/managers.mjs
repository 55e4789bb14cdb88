// Installs the package with each package manager, by the very lines that docs/install.md gives.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { cached } from '../../scripts/support/cache.mjs';
import { conda } from '../../scripts/support/clients.mjs';
import { npm } from '../../scripts/support/npm.mjs';
import { capture, inRoot, remove } from '../../scripts/support/project.mjs';
import { COMPILER_TOOLS, UserProject, environmentWith, scratch } from './user-project.mjs';

/**
 * @typedef {object} Manager
 * @property {string} name as the manual calls it
 * @property {string} package
 * @property {string} program in that package
 * @property {string} withScripts installs the tarball $T, and lets its script run
 * @property {string} reinstall installs from the lock file
 * @property {string[]} [runtimes] commands that run a script in its project
 */

const NPM = { program: 'bin/npm-cli.js', withScripts: 'npm install $T', reinstall: 'npm ci' };
const PNPM = {
  withScripts: 'pnpm add --config.dangerously-allow-all-builds=true $T',
  reinstall: 'pnpm install --frozen-lockfile',
};

/** @type {Manager[]} */
export const MANAGERS = [
  { name: 'npm 10', package: 'npm@10.9.11', ...NPM },
  { name: 'npm 11', package: 'npm@11.19.1', ...NPM },
  {
    name: 'npm 12',
    package: 'npm@12.2.3',
    ...NPM,
    withScripts: 'npm install --dangerously-allow-all-scripts $T',
  },
  { name: 'pnpm 10', package: 'pnpm@10.34.10', program: 'bin/pnpm.cjs', ...PNPM },
  { name: 'pnpm 12', package: '@pnpm/exe.linux-x64@12.30.1', program: 'pnpm', ...PNPM },
  {
    name: 'Yarn 1',
    package: 'yarn@1.22.22',
    program: 'bin/yarn.js',
    withScripts: 'yarn add $T',
    reinstall: 'yarn install --frozen-lockfile',
  },
  {
    name: 'Yarn 4',
    package: '@yarnpkg/cli-dist@4.19.0',
    program: 'bin/yarn.js',
    withScripts: 'YARN_ENABLE_SCRIPTS=1 yarn add $T',
    reinstall: 'yarn install --immutable',
    runtimes: ['yarn node'],
  },
  {
    name: 'Bun',
    package: '@oven/bun-linux-x64@1.5.0',
    program: 'bin/bun',
    withScripts: 'bun add --trust $T',
    reinstall: 'bun install --frozen-lockfile',
    runtimes: ['node', 'bun'],
  },
];
/** npm 12 needs a newer Node than the package does. */
const NEWER_NODE = '24';
/** What the managers' own launchers and the manual's lines call. Without npx, pnpm fetches an npm. */
const SHELL_TOOLS = /^(node|npm|npx|sh|env|git|cut|dirname|sed|uname|readlink|basename)$/;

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
  const yarn =
    manager.name === 'Yarn 1'
      ? { YARN_REGISTRY: registry, YARN_CACHE_FOLDER: path.join(home, 'yarn') }
      : { YARN_NPM_REGISTRY_SERVER: registry, YARN_ENABLE_TELEMETRY: '0' };
  return {
    ...env,
    ...yarn,
    HOME: home,
    XDG_CACHE_HOME: path.join(home, 'cache'),
    npm_config_registry: registry,
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
    pnpm_config_update_notifier: 'false',
    DO_NOT_TRACK: '1',
    CI: undefined,
  };
}

/**
 * Solves the known answers in each of the manager's runtimes.
 * @param {Manager} manager
 * @param {UserProject} project
 * @param {string} binaryFolder where in the package the binary that solves should be
 * @param {RegExp} unwanted matches what the installed package must not have
 */
function solveIn(manager, project, binaryFolder, unwanted) {
  for (const runtime of manager.runtimes ?? ['node']) {
    const binary = project.run('sh', '-c', `${runtime} import.mjs`).trim();
    assert.ok(binary.startsWith(project.folder), binary);
    assert.ok(binary.endsWith(`/coneprog/${binaryFolder}/coneprog.node`), binary);
    const contents = fs.readdirSync(path.resolve(binary, '../../..'), { recursive: true });
    assert.equal(
      contents.map(String).find((file) => unwanted.test(file)),
      undefined,
    );
  }
}

/** @type {(manager: Manager, project: UserProject) => void} from its lock file */
function reinstall(manager, project) {
  for (const made of ['node_modules', '.yarn']) remove(path.join(project.folder, made));
  project.run('sh', '-ec', manager.reinstall);
}

/** @type {(manager: Manager, tarball: string) => void} with no compiler; scripts off, then on */
export function installTarball(manager, tarball) {
  for (const runsScript of [false, true]) {
    const env = environmentOf(manager, false);
    const project = new UserProject(`${manager.name.replace(' ', '')}-${runsScript}`, env);
    const [spy, mark] = ['spy.cjs', 'ran'].map((name) => path.join(env.HOME ?? '', name));
    const noteIt = `require('fs').writeFileSync(${JSON.stringify(mark)}, '')`;
    fs.writeFileSync(spy, `if (/install\\.mjs$/.test(process.argv[1])) ${noteIt};`);
    Object.assign(env, { NODE_OPTIONS: `--require=${spy}`, T: `./${path.basename(tarball)}` });
    fs.copyFileSync(tarball, path.join(project.folder, path.basename(tarball)));

    const documented = documentedLines('From the tarball', manager.name);
    project.run('sh', '-ec', runsScript ? manager.withScripts : documented);
    assert.equal(fs.existsSync(mark), runsScript, 'whether the install script ran');
    if (!runsScript) {
      solveIn(manager, project, 'prebuilds/linux-x64', /^build$/);
      reinstall(manager, project);
    }
    solveIn(manager, project, 'prebuilds/linux-x64', /^build$/);
  }
}

/** @type {(manager: Manager, repository: string, sources: string) => void} both are URLs */
export function installFromGit(manager, repository, sources) {
  const env = { ...environmentOf(manager, true), URL: repository, CONEPROG_SUITESPARSE: sources };
  // It halves the wait, and the other routes optimise.
  Object.assign(env, { CFLAGS: '-O0', CXXFLAGS: '-O0' });
  const project = new UserProject(`${manager.name.replace(' ', '')}-git`, env);
  // It builds for this machine alone, and leaves no development packages.
  const unwanted = /^prebuilds.*\.node$|^node_modules\/typescript$/;
  project.run('sh', '-ec', documentedLines('From a git URL', manager.name));
  solveIn(manager, project, 'build/Release', unwanted);
  reinstall(manager, project);
  solveIn(manager, project, 'build/Release', unwanted);
}
