// A matrix's entries are numbered row after row.
import { ConeprogError } from '../index.js';

/** The shape of one number. */
export type ScalarShape = readonly [];
/** The shape of a vector, which is neither a row nor a column. */
export type VectorShape = readonly [length: number];
export type MatrixShape = readonly [rows: number, cols: number];
export type Shape = ScalarShape | VectorShape | MatrixShape;

/** The shape of an entry-by-entry result: a scalar spreads over the other operand. */
export type Spread<A extends Shape, B extends Shape> = A extends ScalarShape ? B : A;

export const SCALAR: ScalarShape = Object.freeze([] as const);

/** An expression with more entries than this would take several gigabytes to expand. */
const MOST_ENTRIES = 100_000_000;

const SHORT_VECTORS = Array.from({ length: 16 }, (_, n): VectorShape =>
  Object.freeze([n] as const),
);

/** Short vectors share their shapes, because a loop may make millions of them. */
export function vectorShape(length: number): VectorShape {
  return SHORT_VECTORS[length] ?? [length];
}

export function sizeOf(shape: Shape): number {
  if (shape.length === 0) return 1;
  return shape.length === 1 ? shape[0] : shape[0] * shape[1];
}

export function sameShape(a: readonly number[], b: readonly number[]): boolean {
  return a === b || (a.length === b.length && a[0] === b[0] && a[1] === b[1]);
}

export function shapeInWords(shape: Shape): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1 ? `a vector of ${shape[0]}` : `a ${shape[0]}×${shape[1]} matrix`;
}

/** What follows a name to point at one entry: nothing, `[3]` or `[1,2]`. */
export function subscript(shape: Shape, entry: number): string {
  if (shape.length === 0) return '';
  if (shape.length === 1) return `[${entry}]`;
  return `[${Math.floor(entry / shape[1])},${entry % shape[1]}]`;
}

export function checkSize(shape: Shape, what: string): void {
  if (sizeOf(shape) <= MOST_ENTRIES) return;
  const most = MOST_ENTRIES.toLocaleString('en');
  const message = `${what} is ${shapeInWords(shape)}, but an expression has at most ${most} entries`;
  throw new ConeprogError('ERR_CONEPROG_LIMIT', message);
}
