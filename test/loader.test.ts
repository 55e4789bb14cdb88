import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import * as api from 'coneprog';
import { buildSync } from 'esbuild';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';

const ROOT = path.resolve(import.meta.dirname, '..');
const LOCAL = 'build/Release';
const isMusl =
  process.platform === 'linux' && fs.readFileSync('/proc/self/maps', 'utf8').includes('/ld-musl-');
const PLATFORM = `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
const PREBUILT = `prebuilds/${PLATFORM}`;

let copy: string;

beforeEach(() => {
  copy = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'coneprog-loader-')));
  for (const name of ['package.json', 'dist', 'scripts', 'native/include']) {
    fs.cpSync(path.join(ROOT, name), path.join(copy, name), { recursive: true });
  }
});

afterEach(() => fs.rmSync(copy, { recursive: true }));

function addWorkingBinary(folder: string) {
  fs.mkdirSync(path.dirname(path.join(copy, folder)), { recursive: true });
  const working = fs.existsSync(path.join(ROOT, LOCAL)) ? LOCAL : PREBUILT;
  fs.symlinkSync(path.join(ROOT, working), path.join(copy, folder), 'junction');
}

function addBrokenBinary(folder: string) {
  fs.mkdirSync(path.join(copy, folder), { recursive: true });
  fs.writeFileSync(path.join(copy, folder, 'coneprog.node'), 'not a binary');
}

/** Solves with the copy, in a new process, after `prelude` has run there. */
function solve(prelude = '') {
  const script = `${prelude}
    const { coneprog, ConeprogError } = require('coneprog');
    try {
      const { exitflag } = coneprog({ f: [1], lb: [3], options: { Display: 'off' } });
      console.log(JSON.stringify({ exitflag }));
    } catch (error) {
      if (!(error instanceof ConeprogError)) throw error;
      console.log(JSON.stringify({ code: error.code, message: error.message }));
    }`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=commonjs', '-e', script], {
    cwd: copy,
    encoding: 'utf8',
  });
  return { ...JSON.parse(stdout), stderr };
}

test('a prebuilt binary is used when there is no local build', () => {
  addWorkingBinary(PREBUILT);
  expect(solve()).toEqual({ exitflag: 1, stderr: '' });
});

test('a local build is tried before a prebuilt binary', () => {
  addWorkingBinary(LOCAL);
  addWorkingBinary(PREBUILT);
  const { exitflag, stderr } = solve(`
    const { dlopen } = process;
    process.dlopen = (module, file) => (console.error(file), dlopen(module, file));`);
  expect(exitflag).toBe(1);
  expect(stderr.trim()).toBe(path.join(copy, LOCAL, 'coneprog.node'));
});

test('importing loads the binary, and leaves the file formats until they are used', () => {
  addWorkingBinary(PREBUILT);
  const { stderr } = solve(`
    const { dlopen } = process;
    process.dlopen = (module, file) => (console.error(path.basename(file)), dlopen(module, file));
    require('coneprog');
    for (const file in require.cache) if (file.startsWith(process.cwd())) console.error(path.basename(file));`);
  expect(stderr.trim().split(/\s+/)).toEqual(['coneprog.node', 'index.js', 'core.js']);
});

test('a binary that failed to load at import is tried again by a solve', () => {
  addWorkingBinary(PREBUILT);
  const outcome = solve(`
    const { dlopen } = process;
    process.dlopen = () => { throw new Error('Too many open files'); };
    require('coneprog');
    process.dlopen = dlopen;`);
  expect(outcome).toEqual({ exitflag: 1, stderr: '' });
});

test('bundling renames no public function or class', () => {
  for (const [name, value] of Object.entries(api)) expect(value.name).toBe(name);
});

test('a broken local build gives way to the prebuilt binary, with a warning', () => {
  addBrokenBinary(LOCAL);
  addWorkingBinary(PREBUILT);
  const { exitflag, stderr } = solve();
  expect(exitflag).toBe(1);
  expect(stderr).toContain(`in place of ${path.join(copy, LOCAL)}`);
});

test('on another platform, the error says what was tried, what is shipped and what to run', () => {
  addBrokenBinary('prebuilds/aix-ppc64');
  const { code, message } = solve();
  expect(code).toBe('ERR_CONEPROG_LOAD');
  expect(message).toContain(`${path.join(copy, LOCAL, 'coneprog.node')}: it has not been built`);
  expect(message).toContain(`${PLATFORM}, only for aix-ppc64`);
  expect(message).toContain(`${path.join(copy, 'scripts', 'install.mjs')}" --from-source`);
});

describe.each(['esm', 'cjs'] as const)('an app that esbuild bundles as %s', (format) => {
  const SOLVES = {
    coneprog: `import { coneprog } from 'coneprog';
      console.log(coneprog({ f: [1], lb: [3], options: { Display: 'off' } }).exitflag);`,
    'coneprog/model': `import { Model } from 'coneprog/model';
      const model = new Model();
      model.minimize(model.variable('x', { lb: 3 }));
      console.log(model.solve({ Display: 'off' }).exitflag);`,
  };

  function runBundled(contents: string, external: string[]) {
    addWorkingBinary(PREBUILT);
    const outfile = path.join(copy, 'app/out', format === 'esm' ? 'app.mjs' : 'app.cjs');
    const stdin = { contents, resolveDir: copy };
    buildSync({ stdin, outfile, format, external, bundle: true, platform: 'node' });
    return spawnSync(process.execPath, [outfile], { encoding: 'utf8' });
  }

  test.each(Object.entries(SOLVES))('with %s is told to mark it external', (_, app) => {
    const { stderr } = runBundled(app, []);
    expect(stderr).toMatch(/^(Error: )?coneprog cannot be bundled.*--external:coneprog/m);
    expect(stderr).toContain("code: 'ERR_CONEPROG_LOAD'");
    expect(stderr).not.toContain('--from-source');
  });

  test.each(Object.entries(SOLVES))('with %s solves once it has done so', (_, app) => {
    expect(runBundled(app, ['coneprog'])).toMatchObject({ stdout: '1\n', stderr: '' });
  });
});

describe.runIf(process.platform === 'linux')('on Linux', () => {
  const GLIBC = `prebuilds/linux-${process.arch}`;
  const report = (glibcVersionRuntime?: string) =>
    `process.report.getReport = () => (${JSON.stringify({ header: { glibcVersionRuntime } })});`;
  /** `maps` is an expression for the list of mapped files. */
  const mapping = (maps: string) => `
    const { readFileSync } = fs;
    fs.readFileSync = (file, ...rest) => file === '/proc/self/maps' ? ${maps} : readFileSync(file, ...rest);`;

  test.each([
    ['glibc', mapping(`'7f00 r-xp /usr/lib64/libc.so.6\\n7f10 r-xp /home/musl/a.node'`), ''],
    ['glibc 2.28', mapping(`'7f00 r-xp /usr/lib64/libc-2.28.so'`), ''],
    ['a glibc that was upgraded since', mapping(`'7f00 r-xp /lib/libc.so.6 (deleted)'`), ''],
    ['musl', mapping(`'7f00 r-xp /lib/ld-musl-x86_64.so.1'`), '-musl'],
    ['glibc with no /proc', mapping(`readFileSync('/missing')`) + report('2.36'), ''],
    ['musl with no /proc', mapping(`readFileSync('/missing')`) + report(), '-musl'],
  ])('%s gets its own binary', (_, prelude, suffix) => {
    addWorkingBinary(GLIBC + suffix);
    addBrokenBinary(suffix ? GLIBC : `${GLIBC}-musl`);
    expect(solve(prelude)).toEqual({ exitflag: 1, stderr: '' });
  });

  test('a glibc that is too old is named', () => {
    const complaint = "libm.so.6: version `GLIBC_2.27' not found";
    addBrokenBinary(PREBUILT);
    const { code, message } = solve(`${report('2.26')}
      process.dlopen = () => { throw new Error(${JSON.stringify(complaint)}); };`);
    expect(code).toBe('ERR_CONEPROG_LOAD');
    expect(message).toContain(`needs glibc 2.27, and this system has 2.26 (${complaint})`);
  });
});
