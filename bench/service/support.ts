import type { Result, ResultWithPoint } from 'coneprog';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** The time of a solve that failed would mean nothing. */
export function optimum(result: Result): ResultWithPoint {
  if (result.exitflag === 1) return result;
  throw new Error(`A solve of the benchmark failed: ${result.output.message}`);
}
