// Uses the tarball from a Windows Node, under Wine.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { npm } from '../../scripts/support/npm.mjs';
import { capture, filesUnder, inRoot } from '../../scripts/support/project.mjs';
import { fetchTool } from '../../scripts/support/tools.mjs';
import { WindowsNode } from './foreign-nodes.mjs';
import { serveRelease } from './servers.mjs';
import { UserProject, check, scratch, withTests } from './user-project.mjs';

const TESTS = ['test/api', 'test/cli', 'test/files', 'test/page/server.test.ts'];
const NO_KEEP_ALIVE = `Z:${inRoot('test/install/wine/no-keep-alive.cjs')}`;

/**
 * @param {string} installed the package's folder
 * @returns {string} a copy of it with the tests, and with the tools that run them on Windows
 */
function withWindowsTests(installed) {
  const folder = withTests(installed, 'windows-tests');
  const flags = ['--os=win32', '--cpu=x64', '--ignore-scripts', '--prefer-offline', '--silent'];
  npm(['ci', ...flags], { cwd: folder });
  // Windows looks for a library in the working folder too.
  const library = ['test/install/wine/bcryptprimitives.c', '-o', `${folder}/bcryptprimitives.dll`];
  capture(fetchTool('zig'), ['cc', '-target', 'x86_64-windows-gnu', '-shared', ...library]);
  return folder;
}

/** @param {WindowsNode} node */
function getSourcesWithCrlf(node) {
  const checkout = path.join(scratch, 'CRLF checkout ü');
  // What git does on Windows by default, were it not for .gitattributes.
  for (const file of ['scripts', 'recipe'].flatMap(filesUnder)) {
    const copy = path.join(checkout, path.relative(inRoot(), file));
    fs.mkdirSync(path.dirname(copy), { recursive: true });
    fs.writeFileSync(copy, fs.readFileSync(file, 'utf8').replace(/\r?\n/g, '\r\n'));
  }
  node.env.CONEPROG_SUITESPARSE = serveRelease();
  const output = node.run(checkout, '--require', NO_KEEP_ALIVE, 'scripts/get-suitesparse.mjs');
  assert.match(output, /Downloading/);
  capture('diff', [
    '--recursive',
    ...[inRoot(), checkout].map((root) => `${root}/vendor/suitesparse`),
  ]);
}

/**
 * @param {string} tarball
 * @param {string[]} command arguments for Node, to run last in the installed package; or none
 */
export function checkWindows(tarball, command) {
  const node = new WindowsNode(scratch);
  const project = new UserProject('Windows user ü', process.env);
  try {
    check("under Wine, a CRLF checkout gets SuiteSparse's source", () => getSourcesWithCrlf(node));
    check('under Wine, npm installs it with --ignore-scripts', () => {
      const flags = ['--ignore-scripts', '--offline', '--no-audit', '--no-update-notifier'];
      node.run(project.folder, node.npm, 'install', ...flags, `Z:${tarball}`);
    });
    check('win32-x64 solves the known answers', () => {
      assert.match(node.run(project.folder, 'import.mjs'), /win32-x64\W+coneprog\.node/);
    });
    check('win32-x64 passes the tests of the API, the command, the files and the page', () => {
      const preload = `--execArgv=--require=${NO_KEEP_ALIVE}`;
      const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--no-color', preload, ...TESTS];
      console.log(
        node
          .run(withWindowsTests(project.installed), ...vitest)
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
