// Builds the prebuilt binaries, packs the package, and uses it as someone with no compiler would.
// Runs on Debian 12 for x64.
//
//   node test/install/tarball.mjs [TARGET...] [-- SCRIPT ARGUMENT...]
//
// With no targets it checks all. The script must succeed in the installed package, both on Linux x64
// and on Windows; its path is absolute.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { require } from '../../scripts/support/npm.mjs';
import { capture, inRoot, main, run } from '../../scripts/support/project.mjs';
import { targetsNamed } from '../../scripts/support/targets.mjs';
import { inspectLinux, inspectMacos, inspectWindows } from './binaries.mjs';
import { deno, linuxNode, program } from './foreign-nodes.mjs';
import { MANAGERS, installTarball } from './managers.mjs';
import { checkBullMq } from './old-bullmq.mjs';
import { UserProject, check, environmentWith, pack } from './user-project.mjs';
import { checkWindows } from './windows.mjs';

const MAX_TARBALL_BYTES = 35e6;
const X64 = 'prebuilds/linux-x64';
const NOTICES = [
  ...['SOURCE.txt', 'CHOLMOD/Doc/License.txt', 'CHOLMOD/SuiteSparse_metis/LICENSE.txt'].map(
    (file) => `vendor/suitesparse/${file}`,
  ),
  'vendor/suitesparse/CHOLMOD/Supernodal/cholmod_super_numeric.c',
  'prebuilds/licenses/libcxx.txt',
];

/** @param {UserProject} project */
function compileAndRunTypeScript(project) {
  const source = path.join(project.folder, 'typed.ts');
  for (const kind of ['mts', 'cts']) fs.copyFileSync(source, source.replace(/ts$/, kind));
  const flags = ['--strict', '--exactOptionalPropertyTypes', '--module', 'node16'];
  project.run('node', require.resolve('typescript/bin/tsc'), ...flags, 'typed.mts', 'typed.cts');
  for (const file of ['typed.mjs', 'typed.cjs']) project.run('node', file);
}

/**
 * @param {string} tarball
 * @returns {UserProject} with the tarball installed, and no compiler in sight
 */
function checkPackage(tarball) {
  const { size } = fs.statSync(tarball);
  check(`the tarball, of ${(size / 1e6).toFixed(1)} MB, is small enough`, () => {
    assert.ok(size < MAX_TARBALL_BYTES);
  });
  check('publint and arethetypeswrong are clean', () => {
    capture(inRoot('node_modules/.bin/publint'), ['--strict', tarball]);
    capture(inRoot('node_modules/.bin/attw'), [tarball]);
  });
  const slim = environmentWith((name) => ['node', 'npm', 'sh', 'env'].includes(name));
  const project = new UserProject('slim', slim);
  check('it installs offline with --ignore-scripts, and adds no other package', () => {
    const flags = ['--ignore-scripts', '--offline', '--json'];
    const { added } = JSON.parse(project.run('npm', 'install', ...flags, tarball));
    assert.equal(added, 1);
  });
  check('it has the licences and the source of what the binaries carry', () => {
    for (const file of NOTICES) assert.ok(fs.existsSync(path.join(project.installed, file)), file);
  });
  check('it has none of the models that only tests use', () => {
    assert.doesNotMatch(capture('tar', ['--list', '--file', tarball]), /meshedGrid|robustPlan/);
  });
  return project;
}

/**
 * @param {UserProject} project
 * @param {string} tarball
 * @param {string[]} command
 */
function checkThisMachine(project, tarball, command) {
  for (const manager of MANAGERS) {
    check(`${manager.name} installs it with scripts off and on, and it solves`, () => {
      installTarball(manager, tarball);
    });
  }
  checkBullMq(tarball);
  for (const script of ['import.mjs', 'require.cjs']) {
    check(`linux-x64 solves the known answers in ${script}`, () => {
      project.solveWith(X64, ['node', script]);
    });
  }
  check('Deno solves the known answers, and ends the solve of a terminated worker', () => {
    project.solveWith(X64, [...deno(), 'import.mjs']);
    project.run(...deno(), 'terminate.mjs');
  });
  check('a strict TypeScript project compiles and solves', () => compileAndRunTypeScript(project));
  check('the command runs', () => {
    assert.match(project.run('node_modules/.bin/coneprog', '--help'), /solve/);
  });
  check('linux-x64 solves on an emulated processor without AVX', () => {
    const qemu = [program('qemu-x86_64'), '-cpu', 'Nehalem'];
    project.solveWith(X64, [...qemu, process.execPath, 'import.mjs']);
  });
  if (command.length === 0) return;
  check(`on linux-x64, node ${command.join(' ')}`, () => {
    const output = capture(process.execPath, command, { cwd: project.installed });
    console.log(output.trimEnd().split('\n').at(-1));
  });
}

await main(() => {
  const args = process.argv.slice(2);
  const end = args.includes('--') ? args.indexOf('--') : args.length;
  const [names, command] = [args.slice(0, end), args.slice(end + 1)];
  const targets = targetsNamed(names);
  run(process.execPath, ['scripts/build-prebuilds.mjs', ...names]);
  const tarball = pack();
  const project = checkPackage(tarball);

  for (const target of targets) {
    const folder = `prebuilds/${target.name}`;
    const file = path.join(project.installed, folder, 'coneprog.node');
    if (target.name.startsWith('darwin')) {
      check(`${target.name} is signed, exports its entry point, and needs only libSystem`, () => {
        inspectMacos(file);
      });
    } else if (target.name.startsWith('win32')) {
      check(`${target.name} needs only Windows's own libraries`, () => inspectWindows(file));
      checkWindows(tarball, command);
    } else {
      const isMusl = target.triple.endsWith('musl');
      check(
        `${target.name} needs only ${isMusl ? 'musl' : 'glibc 2.28'}, and no C++ library`,
        () => {
          inspectLinux(file, isMusl);
        },
      );
      if (folder === X64) checkThisMachine(project, tarball, command);
      else {
        check(`${target.name} solves the known answers`, () => {
          project.solveWith(folder, [...linuxNode(target), 'import.mjs']);
        });
      }
    }
  }
});
