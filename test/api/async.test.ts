import { getEventListeners } from 'node:events';
import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { coneprog, coneprogAsync } from 'coneprog';
import type { Problem } from 'coneprog';
import { expect, test, vi } from 'vitest';
import { denoising, landing, portfolio, powerGrid } from '#models/index';
import { robustPlan } from '../../examples/models/robustPlan.js';
import { DISC, disc, INFEASIBLE, QUIET, timeless, UNBOUNDED } from './problems.js';

const SOLVERS = ['auto', 'augmented', 'normal', 'prodchol', 'schur'] as const;
const picture = denoising(60).problem;

/** More solves than there are cores, or threads in libuv's pool. */
function crowd() {
  const controller = new AbortController();
  const state = { finished: 0, count: 8 * availableParallelism() };
  const options = { ...QUIET, signal: controller.signal };
  const solves = Array.from({ length: state.count }, () =>
    coneprogAsync({ ...picture, options }).then(() => state.finished++),
  );
  const disperse = () => {
    controller.abort();
    return Promise.allSettled(solves);
  };
  return { state, disperse };
}

test('takes both forms of arguments', async () => {
  const expected = timeless(coneprog(DISC));
  const positional = coneprogAsync(DISC.f, disc, [], [], [], [], [], [], QUIET);
  expect(timeless(await positional)).toStrictEqual(expected);
  expect(timeless(await coneprogAsync(DISC))).toStrictEqual(expected);
});

test('rejects, and never throws', async () => {
  const codes = [
    coneprogAsync([NaN]),
    coneprogAsync({ f: [1], options: { MaxTime: -1 } }),
    coneprogAsync({ ...picture, options: { MaxMemory: 1000 } }),
  ].map((pending) => pending.catch((error) => error.code));
  expect(await Promise.all(codes)).toEqual(
    ['INPUT', 'OPTION', 'LIMIT'].map((k) => `ERR_CONEPROG_${k}`),
  );
});

test('200 mixed solves at once give the same bits as one by one', async () => {
  const kinds: ((k: number) => Problem)[] = [
    (k) => portfolio(20 + k, 4, k).problem,
    (k) => denoising(k % 50 === 1 ? 50 : 8, 2, k).problem,
    (k) => landing(10 + (k % 20)).problem,
    (k) => powerGrid(100, k).problem,
    (k) => robustPlan(30, 5, 10, k).problem,
    () => INFEASIBLE,
    () => UNBOUNDED,
  ];
  const problems = Array.from({ length: 200 }, (_, k) => ({
    ...kinds[k % kinds.length](k),
    options: { ...QUIET, LinearSolver: SOLVERS[k % SOLVERS.length] },
  }));
  const pending = Promise.all(problems.map((problem) => coneprogAsync(problem)));
  const meanwhile = coneprog(problems[1]);
  const together = await pending;
  const alone = problems.map((problem) => timeless(coneprog(problem)));
  expect(together.map(timeless)).toStrictEqual(alone);
  expect(timeless(meanwhile)).toStrictEqual(alone[1]);
  expect(alone.map((result) => result.exitflag)).toEqual(expect.arrayContaining([1, -2, -3]));
});

test('no more solves run at once than there are cores', async () => {
  const spans = await Promise.all(
    Array.from({ length: 3 * availableParallelism() }, async () => {
      const span = { first: Infinity, last: -Infinity };
      const OutputFcn = () => {
        span.last = performance.now();
        span.first = Math.min(span.first, span.last);
      };
      await coneprogAsync({ ...DISC, options: { ...QUIET, OutputFcn } });
      return span;
    }),
  );
  const overlaps = spans.map(({ first }) =>
    spans.filter((s) => s.first <= first && first <= s.last),
  );
  expect(Math.max(...overlaps.map((list) => list.length))).toBeLessThanOrEqual(
    availableParallelism(),
  );
});

test('file work does not wait behind solves', async () => {
  const { state, disperse } = crowd();
  await stat('.');
  expect(state.finished).toBeLessThan(state.count - 2 * availableParallelism());
  await disperse();
});

test('an aborted solve does not wait for its turn, and never starts', async () => {
  const { state, disperse } = crowd();
  const controller = new AbortController();
  const OutputFcn = vi.fn();
  const waiting = coneprogAsync({ ...DISC, options: { signal: controller.signal, OutputFcn } });
  controller.abort();
  await expect(waiting).rejects.toBe(controller.signal.reason);
  expect(state.finished).toBeLessThan(state.count - 2 * availableParallelism());
  await disperse();
  await coneprogAsync(DISC);
  expect(OutputFcn).not.toHaveBeenCalled();
});

test('an abort from outside ends a running solve, which calls back no more', async () => {
  const controller = new AbortController();
  const OutputFcn = vi.fn(() => queueMicrotask(() => controller.abort('enough')));
  const options = { ...QUIET, signal: controller.signal, OutputFcn };
  await expect(coneprogAsync({ ...picture, options })).rejects.toBe('enough');
  await coneprogAsync({ ...picture, options: QUIET });
  expect(OutputFcn).toHaveBeenCalledOnce();
});

test('solves share one listener on a signal, and leave none behind', async () => {
  const controller = new AbortController();
  const listeners = () => getEventListeners(controller.signal, 'abort');
  const options = { ...QUIET, signal: controller.signal };
  const start = () => Array.from({ length: 30 }, () => coneprogAsync({ ...DISC, options }));

  const solves = start();
  expect(listeners()).toHaveLength(1);
  await Promise.all(solves);
  expect(listeners()).toEqual([]);

  const failing = { ...picture, options: { ...options, MaxMemory: 1 } };
  await expect(coneprogAsync(failing)).rejects.toThrow('MaxMemory');
  expect(listeners()).toEqual([]);

  const aborted = start();
  controller.abort('all');
  const reasons = await Promise.all(aborted.map((solve) => solve.catch((reason) => reason)));
  expect(new Set(reasons)).toEqual(new Set(['all']));
  expect(listeners()).toEqual([]);
});
