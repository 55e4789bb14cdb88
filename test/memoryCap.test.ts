// The dense routines need no large buffer, so a tight cap on memory neither stops nor hangs them.
import { expect, test } from 'vitest';
import { runScript } from './api/problems.js';

// A reflection Q keeps lengths, so the least f'x with ‖Qx‖ ≤ 1 is −‖f‖.
const script = (LinearSolver: string) => `
  const { coneprog } = require('coneprog');
  const n = 200, f = Array.from({ length: n }, (_, i) => Math.sin(i + 1));
  const A = f.map((_, i) => f.map((_, j) => Number(i === j) - 2 / n));
  const options = { Display: 'off', LinearSolver: '${LinearSolver}' };
  const { fval } = coneprog({ f, socConstraints: { A, gamma: -1 }, options });
  console.log((fval / Math.hypot(...f)).toFixed(4));`;

// Only Linux counts mapped memory toward `ulimit -d`.
test.runIf(process.platform === 'linux').each(['auto', 'normal-dense', 'prodchol', 'schur'])(
  '%s solves a dense problem under a cap of 190 MB',
  async (solver) => {
    // The cap on processor time ends a solve that spins.
    const capped = ['/bin/sh', '-c', 'ulimit -d 190000 && ulimit -t 30 && exec "$@"', 'sh'];
    expect(await runScript(script(solver), capped)).toBe('-1.0000');
  },
);
