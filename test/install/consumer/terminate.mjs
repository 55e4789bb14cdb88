// The solves of a terminated worker must end. Otherwise these would keep every thread for minutes.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker, isMainThread, parentPort } from 'node:worker_threads';
import { coneprogAsync } from 'coneprog';

if (isMainThread) {
  const worker = new Worker(new URL(import.meta.url));
  await once(worker, 'message');
  await worker.terminate();
  /** @type {Partial<import('coneprog').Options>} */
  const options = { Display: 'off', signal: AbortSignal.timeout(20_000) };
  assert.equal((await coneprogAsync({ f: [1], lb: [2], options })).exitflag, 1);
} else {
  const n = 4000;
  const ones = new Float64Array(n).fill(1);
  const i = Int32Array.from({ length: 2 * n }, (_, k) => k >> 1);
  const Aineq = { rows: n, cols: n, i, j: i.map((row, k) => (row + (k & 1)) % n), v: 1 };
  /** @type {Partial<import('coneprog').Options>} */
  const options = { Display: 'off', LinearSolver: 'normal-dense' };
  const problem = {
    f: ones.map((_, k) => Math.sin(k) - 2),
    Aineq,
    bineq: ones,
    lb: ones.map(() => 0),
    options,
  };
  for (let k = 0; k < 100 * availableParallelism(); k++) void coneprogAsync(problem);
  parentPort?.postMessage('started');
}
