import type { FlatMatrix } from '../input/FlatProblem.js';
import { allocateDoubles, allocateIndices, withRoom } from '../input/memory.js';
import { sliceRows } from '../input/triplets.js';
import type { SparseMatrix } from '../SparseMatrix.js';

/** Collects the rows of `matrix · x − rightSide` in typed arrays, which are not on V8's heap. */
export class RowList {
  #rightSide = allocateDoubles(0);
  #start = allocateIndices(1);
  #column = allocateIndices(0);
  #value = allocateDoubles(0);
  #rows = 0;

  /** A view, which holds until the list next changes. */
  get rightSide(): Float64Array {
    return this.#rightSide.subarray(0, this.#rows);
  }

  clear(): this {
    this.#rows = 0;
    return this;
  }

  /** Begins a row that has the given constant term. */
  begin(constant: number): this {
    const row = this.#rows++;
    this.#rightSide = withRoom(this.#rightSide, row + 1, allocateDoubles);
    this.#start = withRoom(this.#start, row + 2, allocateIndices);
    this.#rightSide[row] = 0 - constant;
    this.#start[row + 1] = this.#start[row];
    return this;
  }

  /** Adds a multiple of one of the file's rows to the row begun last. */
  add({ start, column, value }: FlatMatrix, row: number, factor: number): this {
    let to = this.#start[this.#rows];
    const end = to + start[row + 1] - start[row];
    this.#column = withRoom(this.#column, end, allocateIndices);
    this.#value = withRoom(this.#value, end, allocateDoubles);
    for (let k = start[row]; to < end; k++, to++) {
      this.#column[to] = column[k];
      this.#value[to] = factor * value[k];
    }
    this.#start[this.#rows] = end;
    return this;
  }

  matrix(columns: number): SparseMatrix {
    const rows = { start: this.#start, column: this.#column, value: this.#value };
    return sliceRows(rows, 0, this.#rows, columns);
  }
}
