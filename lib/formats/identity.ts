import type { FlatMatrix } from '../input/FlatProblem.js';
import { allocateDoubles, allocateIndices } from '../input/memory.js';

/** The variables themselves as rows, so that a bound is handled as any other constraint is. */
export function identity(n: number): FlatMatrix {
  const start = allocateIndices(n + 1);
  for (let index = 0; index <= n; index++) start[index] = index;
  return { start, column: start.subarray(0, n), value: allocateDoubles(n).fill(1) };
}
