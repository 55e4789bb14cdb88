import type { Values } from './Data.js';
import { checkHeap } from './heap.js';
import type { ScalarShape, Shape, VectorShape } from './shape.js';

/** The numbers of an expression: one for a scalar, a `Float64Array` for a vector, rows for a matrix. */
export type Value<S extends Shape> = S extends ScalarShape
  ? number
  : S extends VectorShape
    ? Float64Array
    : number[][];

/** A copy of `values` in the form that users get. */
export function present<S extends Shape>(values: Values, shape: S): Value<S> {
  if (shape.length === 0) return values[0] as Value<S>;
  if (shape.length === 1) return new Float64Array(values) as Value<S>;
  const [rows, cols] = shape;
  checkHeap(rows, 'rows of a value');
  checkHeap(rows * cols, 'entries of a value');
  const row = (_: unknown, i: number): number[] => [...values.slice(i * cols, (i + 1) * cols)];
  return Array.from({ length: rows }, row) as Value<S>;
}
