import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Timings } from 'coneprog';
import { onTestFinished } from 'vitest';

/** Counts the solves that have ordered and analysed since it was called. */
export function countAnalyses() {
  let count = 0;
  const listener = (timings: unknown) => void ((timings as Timings).analysis > 0 && count++);
  subscribe('coneprog:timings', listener);
  onTestFinished(() => void unsubscribe('coneprog:timings', listener));
  return () => count;
}
