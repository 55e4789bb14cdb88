// The other solvers, from PyPI, in a virtual environment under build/.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Case } from './cases.js';
import { TOLERANCE } from './measurement.js';
import type { Measurement } from './measurement.js';
import { fastest, measureProcess, pathTo, runJob } from './processes.js';
import type { Settings } from './settings.js';

const WINDOWS = process.platform === 'win32';
const ENVIRONMENT = pathTo('../build/bench-peers');
const PYTHON = join(ENVIRONMENT, WINDOWS ? 'Scripts/python.exe' : 'bin/python');
const REQUIREMENTS = pathTo('peers/requirements.txt');

export function installPeers(): void {
  const wanted = readFileSync(REQUIREMENTS, 'utf8');
  const receipt = join(ENVIRONMENT, 'installed.txt');
  if (existsSync(receipt) && readFileSync(receipt, 'utf8') === wanted) return;

  console.log(`Installing the peers in ${ENVIRONMENT}`);
  const run = (command: string, args: string[]) =>
    execFileSync(command, args, { stdio: 'inherit' });
  try {
    run(WINDOWS ? 'python' : 'python3', ['-m', 'venv', ENVIRONMENT]);
    run(PYTHON, ['-m', 'pip', 'install', '-q', '--disable-pip-version-check', '-r', REQUIREMENTS]);
  } catch (cause) {
    const advice = 'They need Python 3 with venv, and PyPI. `--peers none` runs without them.';
    throw new Error(`The peers could not be installed. ${advice}`, { cause });
  }
  writeFileSync(receipt, wanted);
}

/** Runs a script of this folder among the peers, and returns what it prints. */
export function runPython(script: string, input: string): string {
  return execFileSync(PYTHON, [pathTo(script)], { input, encoding: 'utf8' });
}

/** One measurement for each of the settings' peers. `more` are flags of `peers/drive.py`. */
export function measurePeers(which: Case, settings: Settings, ...more: string[]): Measurement[] {
  const { peers, seconds, repeats } = settings;
  if (peers.length === 0) return [];
  const folder = mkdtempSync(join(tmpdir(), 'coneprog-bench-'));
  try {
    const exported = runJob({ case: which, exportTo: folder }, seconds);
    if (exported.outcome !== 'exported') return peers.map(() => exported);
    const flags = [`--tolerance=${TOLERANCE}`, `--seconds=${seconds}`, ...more];
    return peers.map((peer) =>
      fastest(repeats, () =>
        measureProcess(PYTHON, [pathTo('peers/drive.py'), peer, folder, ...flags], seconds),
      ),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
