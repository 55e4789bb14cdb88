// Arithmetic that the functions' values share.
import { allocate, type Values } from './Data.js';

/** A solution may miss the edge of a function's domain by the solver's tolerance, but not by this. */
export const DOMAIN_SLACK = 1e-4;

/** The argument of a function that takes x ≥ 0: 0 just below that, and NaN further out. */
export function inDomain(x: number): number {
  return x >= -DOMAIN_SLACK ? Math.max(x, 0) : NaN;
}

export function tabulate(size: number, entry: (k: number) => number): Values {
  const values = allocate(size);
  for (let k = 0; k < size; k++) values[k] = entry(k);
  return values;
}

export function each(values: Values, f: (x: number) => number): Values {
  return tabulate(values.length, (k) => f(values[k]));
}

/** `f` of each pair of entries. One number spreads over the other operand. */
export function pairs([a, b]: Values[], size: number, f: (x: number, y: number) => number): Values {
  return tabulate(size, (k) => f(a[a.length === 1 ? 0 : k], b[b.length === 1 ? 0 : k]));
}

/** `f` of each of the `count` equal runs that `values` consists of. */
export function runs(values: Values, count: number, f: (run: Values) => number): Values {
  const width = values.length / count;
  return tabulate(count, (k) => f(count === 1 ? values : values.slice(k * width, (k + 1) * width)));
}

export function fold(
  values: Values,
  start: number,
  f: (sofar: number, x: number) => number,
): number {
  let result = start;
  for (let k = 0; k < values.length; k++) result = f(result, values[k]);
  return result;
}

export const sumOfSquares = (values: Values): number => fold(values, 0, (sum, x) => sum + x * x);
