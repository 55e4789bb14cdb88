import { sparse, type SparseMatrix } from '../../index.js';

const FEWEST_ROWS = 16;
/** Enough for most sparse rows. Room that is never written costs next to nothing. */
const ENTRIES_PER_ROW = 4;

/** Up to this length an array grows fourfold, as copies cost more than spare room. Then it doubles. */
const LONGEST_SMALL_ARRAY = 2 ** 15;

function grown<T extends Int32Array | Float64Array>(array: T): T {
  const factor = array.length <= LONGEST_SMALL_ARRAY ? 4 : 2;
  const larger = new (array.constructor as new (length: number) => T)(factor * array.length);
  larger.set(array);
  return larger;
}

/** Affine functions of the columns, as compressed rows that grow, and can be written over in place. */
export class Rows {
  start: Int32Array;
  constant: Float64Array;
  column: Int32Array;
  value: Float64Array;
  count = 0;
  /** The row being written, and the place of its next entry. */
  row = 0;
  end = 0;

  constructor(expectedRows = 0) {
    const rows = Math.max(expectedRows + 1, FEWEST_ROWS);
    this.start = new Int32Array(rows);
    this.constant = new Float64Array(rows);
    this.column = new Int32Array(ENTRIES_PER_ROW * rows);
    this.value = new Float64Array(ENTRIES_PER_ROW * rows);
  }

  /** Goes back to write `row` again, or on to `count` to add more. */
  seek(row: number): void {
    this.row = row;
    this.end = this.start[row];
  }

  clear(): void {
    this.count = this.row = this.end = 0;
  }

  push(column: number, value: number): void {
    if (this.end === this.column.length) this.#growEntries();
    this.column[this.end] = column;
    this.value[this.end++] = value;
  }

  /** Ends the row. False if it was written over with another number of entries, which spoils the next. */
  finishRow(constant: number): boolean {
    const row = this.row++;
    if (this.row === this.start.length) this.#growRows();
    this.constant[row] = constant;
    if (row < this.count) return this.start[this.row] === this.end;
    this.start[++this.count] = this.end;
    return true;
  }

  lengthOf(row: number): number {
    return this.start[row + 1] - this.start[row];
  }

  /** Rows `first` to `end - 1`, for a few entries: plain arrays are much quicker to make. */
  smallMatrix(first: number, end: number, cols: number): SparseMatrix {
    const from = this.start[first];
    const count = this.start[end] - from;
    const i = new Array<number>(count);
    const j = new Array<number>(count);
    const v = new Array<number>(count);
    for (let row = first, k = 0; row < end; row++) {
      for (; from + k < this.start[row + 1]; k++) {
        i[k] = row - first;
        j[k] = this.column[from + k];
        v[k] = this.value[from + k];
      }
    }
    return sparse(i, j, v, end - first, cols);
  }

  /** The given rows, which ascend. */
  matrix(rows: Int32Array, cols: number): SparseMatrix {
    const count = this.#countEntries(rows);
    const i = this.#rowIndices(rows, count);
    const from = count === 0 ? 0 : this.start[rows[0]];
    const to = count === 0 ? 0 : this.start[rows[rows.length - 1] + 1];
    const hasGaps = to - from > count;
    const j = hasGaps ? new Int32Array(count) : this.column.subarray(from, to);
    const v = hasGaps ? new Float64Array(count) : this.value.subarray(from, to);
    if (hasGaps) this.#copyEntries(rows, j, v);
    return sparse(i, j, v, rows.length, cols);
  }

  /** The right sides that go with `matrix`. Subtracting from 0, unlike negating, never gives −0. */
  rightSides(rows: Int32Array): Float64Array {
    const sides = new Float64Array(rows.length);
    for (let r = 0; r < rows.length; r++) sides[r] = 0 - this.constant[rows[r]];
    return sides;
  }

  #countEntries(rows: Int32Array): number {
    let count = 0;
    for (let r = 0; r < rows.length; r++) count += this.lengthOf(rows[r]);
    return count;
  }

  /** For each of the `count` entries in `rows`, the place of its row among them. */
  #rowIndices(rows: Int32Array, count: number): Int32Array {
    const i = new Int32Array(count);
    for (let r = 0, k = 0; r < rows.length; r++) {
      for (const end = k + this.lengthOf(rows[r]); k < end; k++) i[k] = r;
    }
    return i;
  }

  /** Copies each run of consecutive rows at once. */
  #copyEntries(rows: Int32Array, j: Int32Array, v: Float64Array): void {
    const { start, column, value } = this;
    for (let r = 0, to = 0; r < rows.length; r++) {
      const from = start[rows[r]];
      while (r + 1 < rows.length && rows[r + 1] === rows[r] + 1) r++;
      const end = start[rows[r] + 1];
      j.set(column.subarray(from, end), to);
      v.set(value.subarray(from, end), to);
      to += end - from;
    }
  }

  #growEntries(): void {
    this.column = grown(this.column);
    this.value = grown(this.value);
  }

  #growRows(): void {
    this.start = grown(this.start);
    this.constant = grown(this.constant);
  }
}

export function range(first: number, end: number): Int32Array {
  const numbers = new Int32Array(end - first);
  for (let k = 0; k < numbers.length; k++) numbers[k] = first + k;
  return numbers;
}
