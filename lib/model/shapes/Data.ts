// The numbers of a constant or a parameter: checked, copied, and never changed again.
import type { SparseMatrix } from '../../index.js';
import { Dimensions } from './Dimensions.js';
import { type Shape, sizeOf } from './shape.js';

/** Every entry, row after row. */
export type Values = readonly number[] | Float64Array;

export interface Triplets {
  readonly i: Int32Array;
  readonly j: Int32Array;
  readonly v: Float64Array;
}

/** Row (or column) r holds entries `start[r]` to `start[r + 1] - 1`. */
export interface Compressed {
  readonly start: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** Up to here a plain array is quicker to make than a typed one. */
export const LONGEST_PLAIN_ARRAY = 16;

export function allocate(size: number): number[] | Float64Array {
  return size <= LONGEST_PLAIN_ARRAY ? new Array<number>(size).fill(0) : new Float64Array(size);
}

export class Data {
  /** A scalar is held bare, because a loop may make millions of them. */
  #values: Values | number | null;
  #isFinite: boolean | null = null;
  #compressed: { rows?: Compressed; columns?: Compressed } | null = null;

  /** A sparse matrix has `triplets`, and is made dense only if all its entries are asked for. */
  constructor(
    readonly shape: Shape,
    values: Values | number | null,
    readonly triplets: Triplets | null = null,
  ) {
    this.#values = values;
  }

  get values(): Values {
    if (typeof this.#values === 'number') return [this.#values];
    if (this.#values !== null) return this.#values;
    new Dimensions(this.shape).checked('A sparse constant that is used entry by entry');
    const values = new Float64Array(sizeOf(this.shape));
    const { i, j, v } = this.triplets as Triplets;
    const cols = this.shape[1] as number;
    for (let k = 0; k < v.length; k++) values[i[k] * cols + j[k]] = v[k];
    return (this.#values = values);
  }

  /** One entry. A scalar ignores `entry`. */
  at(entry: number): number {
    if (typeof this.#values === 'number') return this.#values;
    return this.values[this.shape.length === 0 ? 0 : entry];
  }

  /** Every entry, or those that a sparse matrix stores. */
  get stored(): Values {
    return this.triplets?.v ?? this.values;
  }

  get isFinite(): boolean {
    return (this.#isFinite ??= areFinite(this.stored));
  }

  /** A sparse matrix by rows or by columns. */
  compressed(by: 'rows' | 'columns'): Compressed {
    const { i, j, v } = this.triplets as Triplets;
    const [rows, cols] = this.shape as readonly number[];
    this.#compressed ??= {};
    return (this.#compressed[by] ??=
      by === 'rows' ? compress(i, j, v, rows) : compress(j, i, v, cols));
  }
}

export function areFinite(values: Values, start = 0, end = values.length): boolean {
  for (let k = start; k < end; k++) if (!Number.isFinite(values[k])) return false;
  return true;
}

function compress(
  major: Int32Array,
  minor: Int32Array,
  v: Float64Array,
  count: number,
): Compressed {
  const start = new Int32Array(count + 1);
  for (let k = 0; k < v.length; k++) start[major[k] + 1]++;
  for (let r = 0; r < count; r++) start[r + 1] += start[r];
  const next = start.slice();
  const [index, value] = [new Int32Array(v.length), new Float64Array(v.length)];
  for (let k = 0; k < v.length; k++) {
    const to = next[major[k]]++;
    index[to] = minor[k];
    value[to] = v[k];
  }
  return { start, index, value };
}

/** The matrix's own arrays, which never change. */
export function tripletsOf(matrix: SparseMatrix): Triplets {
  const { store, start, end } = matrix.entries;
  const { i, j, v } = store;
  return { i: i.subarray(start, end), j: j.subarray(start, end), v: v.subarray(start, end) };
}
