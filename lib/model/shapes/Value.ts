// Numbers in the forms that users get.
import { writtenAsArray } from '../../support/writtenAsArray.js';
import type { Values } from './Data.js';
import type { Dimensions } from './Dimensions.js';
import { modelError } from './errors.js';
import { checkHeap } from './heap.js';
import {
  type ArrayShape,
  type Label,
  type On,
  type ScalarShape,
  type Shape,
  sizeOf,
  type VectorShape,
} from './shape.js';

type Nested<S> = S extends readonly [number, ...infer Rest] ? Nested<Rest>[] : number;

/**
 * The numbers of an expression: one for a scalar, a `Float64Array` for a vector, and otherwise nested
 * arrays. Where the type does not know the shape, it allows for two dimensions at most.
 */
export type Value<S extends Shape> = [S] extends [ArrayShape]
  ? Nested<S>
  : S extends ScalarShape
    ? number
    : S extends VectorShape
      ? Float64Array
      : number[][];

/** One entry of a table: its label under each axis's name, and its number. */
export type TableRow<S extends Shape = Shape> = { value: number } & ([S] extends [readonly On[]]
  ? { [Length in S[number] as (Length & On)['onAxis'][0]]: (Length & On)['onAxis'][1] }
  : Record<string, Label>);

/** What a table calls the dimensions of a vector and of a matrix that have no axes. */
const INDEX_NAMES = [[], ['index'], ['row', 'column']];

/** A copy of `values`. */
export function present<S extends Shape>(values: Values, shape: Shape): Value<S> {
  if (shape.length === 0) return values[0] as Value<S>;
  if (shape.length === 1) return writtenAsArray(new Float64Array(values)) as Value<S>;
  checkHeap(sizeOf(shape.slice(0, -1)), 'rows of a value');
  checkHeap(values.length, 'entries of a value');
  let next = 0;
  const nested = (d: number): unknown[] => {
    const list = new Array<unknown>(shape[d]);
    for (let k = 0; k < list.length; k++)
      list[k] = d + 1 < shape.length ? nested(d + 1) : values[next++];
    return list;
  };
  return nested(0) as Value<S>;
}

export function tableOf(
  columns: readonly (readonly [field: string, values: Values])[],
  { shape, axes, size }: Dimensions,
): TableRow[] {
  checkHeap(size, 'rows of a table');
  const fields = shape.map(
    (_, d) => axes[d]?.name ?? INDEX_NAMES[shape.length]?.[d] ?? `index${d}`,
  );
  const [clash] = columns.find(([field]) => fields.includes(field)) ?? [];
  if (clash) throw modelError(`A table cannot have both an axis and a column called ${clash}`);
  const indices = shape.map(() => 0);
  const rows = new Array<TableRow>(size);
  for (let entry = 0; entry < size; entry++) {
    const row: Record<string, Label> = {};
    for (let d = 0; d < fields.length; d++)
      row[fields[d]] = axes[d]?.labels[indices[d]] ?? indices[d];
    for (const [field, values] of columns) row[field] = values[entry];
    rows[entry] = row as TableRow;
    for (let d = shape.length - 1; d >= 0 && ++indices[d] === shape[d]; d--) indices[d] = 0;
  }
  return rows;
}
