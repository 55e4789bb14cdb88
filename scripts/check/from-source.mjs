// Builds the committed code as a user can: from a git URL, by node-gyp; and as a C++ library.
// `npm run build` covers cmake-js.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { capture, inRoot, main, root } from '../support/project.mjs';
import { UserProject, check, environmentWith, scratch } from './user-project.mjs';

function installFromGit() {
  const project = new UserProject(
    'git',
    environmentWith((name) => name !== 'cmake'),
  );
  const url = `git+${pathToFileURL(path.resolve(root)).href}`;
  project.run('npm', 'install', '--prefer-offline', url);
  assert.ok(fs.existsSync(path.join(project.installed, 'build/config.gypi')));
  project.solveWith('build/Release');
}

function buildCppExample() {
  const env = environmentWith((name) => !/^(node|npm|npx)/.test(name));
  const [library, prefix, example] = ['library', 'prefix', 'example'].map((name) => {
    return path.join(scratch, name);
  });
  for (const args of [
    ['-S', root, '-B', library],
    ['--build', library, '--parallel', String(os.availableParallelism())],
    ['--install', library, '--prefix', prefix],
  ]) {
    capture('cmake', args, { env });
  }
  // The installed library must stand without its build folder.
  fs.rmSync(library, { recursive: true });
  const findIt = `-DCMAKE_PREFIX_PATH=${prefix}`;
  capture('cmake', ['-S', inRoot('examples/cpp'), '-B', example, findIt], { env });
  capture('cmake', ['--build', example], { env });
  const output = capture(path.join(example, 'ellipse'), [], { env });
  const fval = Number(/^fval = (\S+)$/m.exec(output)?.[1]);
  assert.ok(Math.abs(fval + 2 * Math.sqrt(17)) < 1e-4, output);
}

await main(() => {
  check('an install from a git URL builds with node-gyp, and solves', installFromGit);
  check('with no Node, the C++ library installs, and its example solves', buildCppExample);
});
