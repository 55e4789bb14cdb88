// Unpacks packages into a folder with the machine's own package clients, and their settings.
// None of it needs root, or changes the system.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SetupError, capture, filesUnder, remove, write } from './project.mjs';

/**
 * Each is tried, since a Windows alias may work though it cannot be found, or be found and be a stub.
 * @type {(...commands: string[]) => (...args: string[]) => string} runs the first that works
 */
function client(...commands) {
  for (const [program, ...first] of commands.map((command) => command.split(' '))) {
    if (spawnSync(program, [...first, '--version']).status !== 0) continue;
    return (...args) => capture(program, [...first, ...args]);
  }
  throw new SetupError(`there is no ${commands[0]}`);
}

/** @type {(folder: string, ...packages: string[]) => string} */
export function pip(folder, ...packages) {
  const run = client('pip', 'pip3', 'py -m pip', 'python3 -m pip', 'python -m pip');
  const flags = ['--disable-pip-version-check', '--no-compile', '--no-deps', '--only-binary=:all:'];
  return run('install', ...flags, '--no-user', '--target', folder, ...packages);
}

/** @type {(folder: string, ...packages: string[]) => string} */
export function conda(folder, ...packages) {
  const flags = ['--yes', '--prefix', folder, '--override-channels', '--channel', 'conda-forge'];
  return client('micromamba', 'mamba', 'conda')('create', ...flags, ...packages);
}

/**
 * Unpacks a package of Debian or Ubuntu, with those of its dependencies that the system lacks.
 * @param {string} folder
 * @param {string} name
 * @param {{ architecture: string, source: string }} [foreign] for another system: its line of sources.list
 */
export function apt(folder, name, foreign) {
  const run = client('apt-get');
  const state = path.join(folder, 'apt');
  for (const part of ['lists', 'archives']) write(path.join(state, part, 'partial/empty'), '');
  write(path.join(state, 'status'), foreign ? '' : fs.readFileSync('/var/lib/dpkg/status'));
  if (foreign) write(path.join(state, 'sources.list'), foreign.source);
  // The system's hooks and extra indexes are cleared: they would write outside the folder.
  const settings = `#clear APT::Update;
#clear Acquire::IndexTargets::deb::DEP-11;
#clear Acquire::IndexTargets::deb::CNF;
Acquire::Languages "none";
APT { Install-Recommends "false"; Sandbox::User "${os.userInfo().username}"; };
Debug::NoLocking "true";
Dir { Cache "${state}"; Cache::Archives "archives"; Log "${state}"; State "${state}"; };
Dir::State { Lists "lists"; status "${state}/status"; };`;
  const foreignSettings = `#clear APT::Architectures;
APT { Architecture "${foreign?.architecture}"; Architectures { "${foreign?.architecture}"; }; };
Dir::Etc { SourceList "${state}/sources.list"; SourceParts "-"; };`;
  write(path.join(state, 'apt.conf'), `${settings}\n${foreign ? foreignSettings : ''}\n`);
  const common = ['-qq', '--config-file', path.join(state, 'apt.conf')];
  try {
    run(...common, 'update');
  } catch {
    // One broken third-party source fails the update, yet the package may well be found.
  }
  run(...common, 'install', '--reinstall', '--download-only', name);
  for (const archive of filesUnder(state).filter((file) => file.endsWith('.deb'))) {
    capture('dpkg-deb', ['--extract', archive, folder]);
  }
  remove(state);
}

/**
 * Writes a script in bin/ that starts a program which `apt` has unpacked, with the libraries beside it.
 * @type {(folder: string, program: string) => void}
 */
export function writeLauncher(folder, program) {
  const libraries = filesUnder(folder).filter((file) => /\.so(\.\d+)*$/.test(file));
  /** @type {(text: string) => string} */
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const script = `#!/bin/sh
export LD_LIBRARY_PATH=${quoted([...new Set(libraries.map(path.dirname))].join(':'))}
export PATH=${quoted(path.join(folder, 'usr/bin'))}:"$PATH"
exec ${quoted(path.join(folder, program))} "$@"
`;
  write(path.join(folder, 'bin', path.basename(program)), script, 0o755);
}
