// Compressed rows: what a repair reads from them and adds to them.
import { type FlatMatrix, rowsOf } from '../input/FlatProblem.js';

export function rowTimes({ start, column, value }: FlatMatrix, i: number, x: Float64Array): number {
  let sum = 0;
  for (let k = start[i]; k < start[i + 1]; k++) sum += value[k] * x[column[k]];
  return sum;
}

export function joined(first: Float64Array, second: ArrayLike<number>): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

/** A copy of `bounds` with `n` entries, where `none` stands for each that is missing. */
export function padded(bounds: Float64Array, n: number, none: number): Float64Array {
  const all = new Float64Array(n).fill(none, bounds.length);
  all.set(bounds);
  return all;
}

/** Entries to add to a matrix. Within a row, each lies to the right of all earlier ones. */
export class Additions {
  readonly #row: number[] = [];
  readonly #column: number[] = [];
  readonly #value: number[] = [];

  add(row: number, column: number, value: number): void {
    this.#row.push(row);
    this.#column.push(column);
    this.#value.push(value);
  }

  /** `matrix` with these entries, grown to `rows` rows. */
  appliedTo(matrix: FlatMatrix, rows = rowsOf(matrix)): FlatMatrix {
    const oldRows = rowsOf(matrix);
    const start = new Int32Array(rows + 1);
    for (let i = 0; i < oldRows; i++) start[i + 1] = matrix.start[i + 1] - matrix.start[i];
    for (const i of this.#row) start[i + 1]++;
    for (let i = 0; i < rows; i++) start[i + 1] += start[i];
    const column = new Int32Array(start[rows]);
    const value = new Float64Array(start[rows]);
    const next = start.slice();
    for (let i = 0; i < oldRows; i++) {
      for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
        column[next[i]] = matrix.column[k];
        value[next[i]++] = matrix.value[k];
      }
    }
    this.#row.forEach((i, k) => {
      column[next[i]] = this.#column[k];
      value[next[i]++] = this.#value[k];
    });
    return { start, column, value };
  }
}
