import { sparse, SparseMatrix } from '../../index.js';
import { type EntryStore, reserveEntries, sortRow } from '../../input/entries.js';
import { ROWS_PER_STEP, type Steps } from './steps.js';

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
  *matrix(rows: Int32Array, cols: number): Steps<SparseMatrix> {
    const { store, start } = reserveEntries(this.#countEntries(rows));
    let end = start;
    for (let from = 0; from < rows.length; from += ROWS_PER_STEP) {
      end = this.#copyRows(
        rows,
        from,
        Math.min(from + ROWS_PER_STEP, rows.length),
        store,
        end,
        cols,
      );
      yield;
    }
    return SparseMatrix.of(rows.length, cols, { store, start, end }, true);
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

  /** Writes rows `from` to `to - 1` of a matrix, sorted and without zeros. Returns where they end. */
  #copyRows(
    rows: Int32Array,
    from: number,
    to: number,
    store: EntryStore,
    first: number,
    cols: number,
  ): number {
    const { start, column, value } = this;
    const { i, j, v } = store;
    let end = first;
    for (let r = from; r < to; r++) {
      const begin = end;
      let isSorted = true;
      for (let k = start[rows[r]], last = start[rows[r] + 1]; k < last; k++) {
        if (value[k] === 0) continue;
        if (end > begin && j[end - 1] > column[k]) isSorted = false;
        i[end] = r;
        j[end] = column[k];
        v[end++] = value[k];
      }
      if (!isSorted) sortRow(store, begin, end, cols);
    }
    return end;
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
