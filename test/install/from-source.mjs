// Builds the last commit as a user can. Runs on Debian 12 for x64.
//
//   node test/install/from-source.mjs [ROUTE...]
//
// A route is `clone`, `cpp`, or a package manager such as `npm 12`. With none it takes them all.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SetupError, capture, inRoot, main, root } from '../../scripts/support/project.mjs';
import { getSuiteSparse } from '../../scripts/support/suitesparse.mjs';
import { MANAGERS, installAsDocumented } from './managers.mjs';
import { serveRelease, serveRepository } from './servers.mjs';
import { COMPILER_TOOLS, check, environmentWith, scratch } from './user-project.mjs';

function startAndTestClone() {
  const sources = serveRelease();
  const env = {
    // npm itself needs `sh`, to run any script.
    ...environmentWith((name) => /^(node|npm|sh|git)$/.test(name) || COMPILER_TOOLS.test(name)),
    XDG_CACHE_HOME: path.join(scratch, 'cache'),
    CONEPROG_SUITESPARSE: sources,
    // It has no browser to give.
    PLAYWRIGHT_DOWNLOAD_HOST: new URL(sources).origin,
  };
  const cwd = path.join(scratch, 'a clone');
  capture('git', ['clone', '--config', 'core.autocrlf=true', serveRepository(), cwd]);
  assert.match(capture('npm', ['start'], { cwd, env }), /Solved in/);
  const output = capture('npm', ['test', '--', '--no-color'], { cwd, env });
  assert.match(
    output,
    /Tests +\d{4} passed[^]*Skipped:\n.*queue.*redis-server[^]*browser.*chromium/,
  );
  console.log(output.slice(output.lastIndexOf(' Test Files')).trimEnd());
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

/** @type {Record<string, [string, () => void]>} */
const ROUTES = {
  clone: [
    'with only Node, git and a compiler, a fresh clone starts and passes its tests',
    startAndTestClone,
  ],
  cpp: [
    'given the sources and no Node, the C++ library installs, and its example solves',
    buildCppExample,
  ],
};
for (const manager of MANAGERS) {
  ROUTES[manager.name] = [
    `${manager.name} installs from a git URL, and it solves`,
    () =>
      installAsDocumented(
        manager,
        { repository: serveRepository(), sources: serveRelease() },
        'build/Release',
      ),
  ];
}

await main(async () => {
  const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(ROUTES);
  if (names.some((name) => !ROUTES[name]))
    throw new SetupError(`the routes are ${Object.keys(ROUTES).join(', ')}`);
  await getSuiteSparse();
  for (const name of names) check(...ROUTES[name]);
});
