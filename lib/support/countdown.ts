import { SECOND_MS } from './constants.js';

/** Gives the seconds that are left of a time limit that starts now, and 0 once it has passed. */
export function countdown(seconds: number): () => number {
  const deadline = performance.now() + SECOND_MS * seconds;
  return () => Math.max(0, deadline - performance.now()) / SECOND_MS;
}
