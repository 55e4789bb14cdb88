// Uses the tarball from a Windows Node, under Wine.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { npm } from '../support/npm.mjs';
import { inRoot } from '../support/project.mjs';
import { targetsNamed } from '../support/targets.mjs';
import { targetFlags, zig } from '../support/zig.mjs';
import { WindowsNode } from './foreign-nodes.mjs';
import { UserProject, check, scratch } from './user-project.mjs';

const TESTS = ['test/api', 'test/cli', 'test/files', 'test/page/server.test.ts'];
/** All but those that send Ctrl-C, which on Windows a test cannot do to its child. */
const TEST_NAMES = '^(?!.*Ctrl-C)';

/**
 * @param {string} installed the package's folder
 * @returns {string} a copy of it with the tests, and with the tools that run them on Windows
 */
function withTests(installed) {
  const folder = path.join(scratch, 'windows-tests');
  fs.cpSync(installed, folder, { recursive: true });
  for (const name of ['test', 'vitest.config.ts', 'package-lock.json']) {
    fs.cpSync(inRoot(name), path.join(folder, name), { recursive: true });
  }
  const flags = ['--os=win32', '--cpu=x64', '--ignore-scripts', '--prefer-offline', '--silent'];
  npm(['ci', ...flags], { cwd: folder });
  // Windows looks for a library in the working folder too.
  const [windows] = targetsNamed(['win32-x64']);
  const library = [
    'scripts/check/wine/bcryptprimitives.c',
    '-o',
    path.join(folder, 'bcryptprimitives.dll'),
  ];
  zig(['cc', ...targetFlags(windows), '-shared', ...library]);
  return folder;
}

/**
 * @param {string} tarball
 * @param {string[]} command arguments for Node, to run last in the installed package; or none
 */
export function checkWindows(tarball, command) {
  const node = new WindowsNode(scratch);
  const project = new UserProject('Windows user ü', process.env);
  try {
    check('under Wine, npm installs it with --ignore-scripts', () => {
      // Wine is kept off the network, so it is handed the one dependency too.
      const napi = ['pack', '--silent', '--ignore-scripts', inRoot('node_modules/node-addon-api')];
      const dependency = npm(napi, { cwd: project.folder, stdio: 'pipe' }).trim();
      const flags = ['--ignore-scripts', '--offline', '--no-audit', '--no-update-notifier'];
      node.run(project.folder, node.npm, 'install', ...flags, `Z:${tarball}`, dependency);
    });
    check('win32-x64 solves the known answers', () => {
      assert.match(node.run(project.folder, 'import.mjs'), /win32-x64\W+coneprog\.node/);
    });
    check('win32-x64 passes the tests of the API, the command, the files and the page', () => {
      const preload = `--execArgv=--require=Z:${inRoot('scripts/check/wine/no-keep-alive.cjs')}`;
      const vitest = [
        'node_modules/vitest/vitest.mjs',
        'run',
        '--no-color',
        preload,
        ...TESTS,
        '--testNamePattern',
        TEST_NAMES,
      ];
      console.log(
        node
          .run(withTests(project.installed), ...vitest)
          .match(/^ *Test.*/gm)
          ?.join('\n'),
      );
    });
    if (command.length === 0) return;
    check(`on win32-x64, node ${command.join(' ')}`, () => {
      console.log(
        node
          .run(project.installed, ...command)
          .trimEnd()
          .split('\n')
          .at(-1),
      );
    });
  } finally {
    node.close();
  }
}
