import type { EntryRange, EntryStore } from './input/entries.js';
import type { FlatMatrix } from './input/FlatProblem.js';
import { allocateIndices } from './input/memory.js';
import { inputError } from './input/messages.js';

/** Only this module has it, so that `new` from JavaScript is refused. */
const KEY = Symbol();

/** As many as fit on a line or two of a log. */
const ENTRIES_SHOWN = 10;

/** Beyond this, a typed array's own methods beat a loop: by far, until V8 has compiled the loop. */
const LONGEST_COPY_BY_LOOP = 64;

/** Entries that `markRows` skips at a time: about the square root of a long row's length. */
const STRIDE = 16;

/**
 * An immutable matrix that stores only its nonzero entries. Make one with `sparse`.
 * `JSON.stringify` writes it as triplets, which are accepted wherever a matrix is.
 */
export class SparseMatrix {
  declare readonly rows: number;
  declare readonly cols: number;
  readonly #store: EntryStore;
  readonly #start: number;
  readonly #end: number;
  readonly #isFinite: boolean;

  /** @internal The entries are nonzero, distinct, and ordered by row and then column. */
  static of(rows: number, cols: number, entries: EntryRange, isFinite: boolean): SparseMatrix {
    // Not by its name, which the bundler would then change.
    return new this(KEY, rows, cols, entries, isFinite);
  }

  private constructor(
    key: symbol,
    rows: number,
    cols: number,
    entries: EntryRange,
    isFinite: boolean,
  ) {
    if (key !== KEY)
      throw inputError('Make a SparseMatrix with sparse(i, j, v, rows, cols), not with new');
    this.rows = rows;
    this.cols = cols;
    this.#store = entries.store;
    this.#start = entries.start;
    this.#end = entries.end;
    this.#isFinite = isFinite;
  }

  /** The number of nonzero entries. */
  get nnz(): number {
    return this.#end - this.#start;
  }

  /** @internal It may hold infinities, because it may be a vector of bounds. */
  get isFinite(): boolean {
    return this.#isFinite;
  }

  /** @internal */
  get entries(): EntryRange {
    return { store: this.#store, start: this.#start, end: this.#end };
  }

  /** @internal The same entries as compressed rows. Only their starts are new. */
  toRows(): FlatMatrix {
    const { i, j, v } = this.#store;
    const start = allocateIndices(this.rows + 1);
    markRows(i, this.#start, this.#end, start, 0, this.rows);
    return {
      start,
      column: j.subarray(this.#start, this.#end),
      value: v.subarray(this.#start, this.#end),
    };
  }

  /** @internal Writes the rows into `target` from row `first` on, and returns the row after them. */
  copyRows({ start, column, value }: FlatMatrix, first: number): number {
    const { i, j, v } = this.#store;
    const begin = this.#start;
    const end = this.#end;
    const last = first + this.rows;
    if (end - begin > LONGEST_COPY_BY_LOOP) {
      column.set(j.subarray(begin, end), start[first]);
      value.set(v.subarray(begin, end), start[first]);
      markRows(i, begin, end, start, first, this.rows);
      return last;
    }
    let from = begin;
    let to = start[first];
    for (let row = first; row < last; row++) {
      for (; from < end && i[from] === row - first; from++, to++) {
        column[to] = j[from];
        value[to] = v[from];
      }
      start[row + 1] = to;
    }
    return last;
  }

  /** @internal Whether `matrix` has these very rows, from row `first` on. */
  equalsRows({ start, column, value }: FlatMatrix, first: number): boolean {
    const last = first + this.rows;
    if (last >= start.length || start[last] - start[first] !== this.nnz) return false;
    const { i, j, v } = this.#store;
    const shift = this.#start - start[first];
    for (let row = first; row < last; row++) {
      for (let k = start[row]; k < start[row + 1]; k++) {
        const own = k + shift;
        if (v[own] !== value[k] || j[own] !== column[k] || i[own] !== row - first) return false;
      }
    }
    return true;
  }

  /** @internal What `console.log` shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    const { i, j, v } = this.#store;
    const shown = Array.from({ length: Math.min(this.nnz, ENTRIES_SHOWN) }, (_, index) => {
      const k = this.#start + index;
      return `(${i[k]}, ${j[k]}): ${v[k]}`;
    });
    if (this.nnz > ENTRIES_SHOWN) shown.push(`... ${this.nnz - ENTRIES_SHOWN} more`);
    return `SparseMatrix ${this.rows}×${this.cols} {${shown.length > 0 ? ` ${shown.join(', ')} ` : ''}}`;
  }

  /** A copy of the entries as 0-based triplets, row by row. */
  toJSON(): { rows: number; cols: number; i: number[]; j: number[]; v: number[] } {
    const { rows, cols } = this;
    const { i, j, v } = this.#store;
    const copy = (array: Int32Array | Float64Array): number[] => {
      const list: number[] = [];
      for (let k = this.#start; k < this.#end; k++) list.push(array[k]);
      return list;
    };
    return { rows, cols, i: copy(i), j: copy(j), v: copy(v) };
  }
}

/**
 * Sets the `count` starts after `start[first]`, given the rows `i` of entries `begin` to `end - 1`.
 * It strides over long rows, so its time follows the rows more than the entries.
 */
function markRows(
  i: Int32Array,
  begin: number,
  end: number,
  start: Int32Array,
  first: number,
  count: number,
): void {
  const shift = start[first] - begin;
  for (let row = 0, k = begin; row < count; row++) {
    while (k + STRIDE < end && i[k + STRIDE] === row) k += STRIDE;
    while (k < end && i[k] === row) k++;
    start[first + row + 1] = k + shift;
  }
}
