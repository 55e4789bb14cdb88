import { sparse, type SparseMatrix } from '../../index.js';

const FIRST_CAPACITY = 16;

function doubled<T extends Int32Array | Float64Array>(array: T): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * array.length);
  larger.set(array);
  return larger;
}

/** Affine functions of the columns, as compressed rows that grow, and can be written over in place. */
export class Rows {
  start = new Int32Array(FIRST_CAPACITY);
  constant = new Float64Array(FIRST_CAPACITY);
  column = new Int32Array(FIRST_CAPACITY);
  value = new Float64Array(FIRST_CAPACITY);
  count = 0;
  /** The row being written, and the place of its next entry. */
  row = 0;
  end = 0;

  /** Goes back to write `row` again, or on to `count` to add more. */
  seek(row: number): void {
    this.row = row;
    this.end = this.start[row];
  }

  clear(): void {
    this.count = this.row = this.end = 0;
  }

  push(column: number, value: number): void {
    if (this.end === this.column.length) {
      this.column = doubled(this.column);
      this.value = doubled(this.value);
    }
    this.column[this.end] = column;
    this.value[this.end++] = value;
  }

  /** Ends the row. False if it was written over with another number of entries, which spoils the next. */
  finishRow(constant: number): boolean {
    const row = this.row++;
    if (this.row === this.start.length) {
      this.start = doubled(this.start);
      this.constant = doubled(this.constant);
    }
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

  /** The given rows, in that order. */
  matrix(rows: Int32Array, cols: number): SparseMatrix {
    const count = rows.reduce((total, row) => total + this.lengthOf(row), 0);
    const [i, j, v] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
    for (let r = 0, to = 0; r < rows.length; r++) {
      for (let k = this.start[rows[r]]; k < this.start[rows[r] + 1]; k++, to++) {
        i[to] = r;
        j[to] = this.column[k];
        v[to] = this.value[k];
      }
    }
    return sparse(i, j, v, rows.length, cols);
  }

  /** The right sides that go with `matrix`. Subtracting from 0, unlike negating, never gives −0. */
  rightSides(rows: Int32Array): Float64Array {
    return new Float64Array(rows.length).map((_, r) => 0 - this.constant[rows[r]]);
  }
}

export function range(first: number, end: number): Int32Array {
  return new Int32Array(end - first).map((_, k) => first + k);
}
