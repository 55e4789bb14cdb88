// What the checks need to stand in for a user: an empty project, and a machine that lacks things.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { npm, require } from '../../scripts/support/npm.mjs';
import { capture, inRoot } from '../../scripts/support/project.mjs';

/** All that GCC needs on the PATH. */
export const COMPILER_TOOLS = /^(c\+\+|as|ld)$/;

/** A folder outside the checkout, removed on exit. */
export const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'coneprog-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/**
 * @param {(name: string) => boolean} keep
 * @returns {NodeJS.ProcessEnv} a user's environment, with only the kept programs on the PATH
 */
export function environmentWith(keep) {
  const bin = fs.mkdtempSync(path.join(scratch, 'bin-'));
  // What `npm run` adds is this checkout's, not a user's.
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter((folder) => {
    return fs.existsSync(folder) && !folder.includes('node_modules');
  });
  const names = new Set(folders.flatMap((folder) => fs.readdirSync(folder)).filter(keep));
  for (const name of names) {
    const program = folders.map((folder) => path.join(folder, name)).find(fs.existsSync);
    if (program) fs.symlinkSync(program, path.join(bin, name));
  }
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_|^INIT_CWD$/.test(name));
  return { ...Object.fromEntries(inherited), PATH: bin };
}

/** @type {() => string} the tarball of what has been built */
export function pack() {
  // Its scripts would build every target.
  npm(['pack', '--silent', '--ignore-scripts', '--pack-destination', scratch]);
  return path.join(scratch, `coneprog-${require(inRoot('package.json')).version}.tgz`);
}

export class UserProject {
  /**
   * @param {string} name
   * @param {NodeJS.ProcessEnv} env
   */
  constructor(name, env) {
    this.env = env;
    this.folder = path.join(scratch, name);
    this.installed = path.join(this.folder, 'node_modules/coneprog');
    fs.cpSync(inRoot('test/install/consumer'), this.folder, { recursive: true });
    fs.writeFileSync(path.join(this.folder, 'package.json'), '{ "private": true }\n');
  }

  /**
   * @param {string} program
   * @param {...string} args
   * @returns {string} its standard output
   */
  run(program, ...args) {
    return capture(program, args, { cwd: this.folder, env: this.env });
  }

  /**
   * Solves the known answers, and checks which binary did it.
   * @param {string} binaryFolder where in the package it should be
   * @param {string[]} [command]
   */
  solveWith(binaryFolder, [program, ...args] = ['node', 'import.mjs']) {
    const expected = path.join(this.installed, binaryFolder, 'coneprog.node');
    assert.equal(this.run(program, ...args).trim(), expected);
  }
}

/**
 * @param {string} installed the package's folder
 * @param {string} name
 * @returns {string} a copy of it with the tests, whose development packages are yet to be installed
 */
export function withTests(installed, name) {
  const folder = path.join(scratch, name);
  fs.cpSync(installed, folder, { recursive: true });
  for (const part of ['examples', 'test', 'vitest.config.ts', 'package-lock.json']) {
    fs.cpSync(inRoot(part), path.join(folder, part), { recursive: true });
  }
  return folder;
}

/**
 * @param {string} claim
 * @param {() => void} body throws unless the claim is true
 */
export function check(claim, body) {
  const start = Date.now();
  body();
  console.log(`ok: ${claim} (${Math.round((Date.now() - start) / 1000)} s)`);
}
