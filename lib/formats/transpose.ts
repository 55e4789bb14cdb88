import type { FlatMatrix } from '../input/FlatProblem.js';
import { allocateDoubles, allocateIndices } from '../input/memory.js';

/** Rows `first` to `end - 1` of a matrix, by columns. Each column's entries come out in order. */
export function transpose(
  matrix: FlatMatrix,
  columns: number,
  first = 0,
  end = matrix.start.length - 1,
): FlatMatrix {
  const from = matrix.start[first];
  const count = matrix.start[end] - from;
  const start = allocateIndices(columns + 1);
  // Each loop has a function of its own, which V8 compiles once, and early in a first read.
  countColumns(matrix.column.subarray(from, from + count), start);
  accumulate(start);
  const next = {
    start: allocateIndices(columns + 1),
    column: allocateIndices(count),
    value: allocateDoubles(count),
  };
  next.start.set(start);
  for (let row = first; row < end; row++) scatterRow(matrix, row, next, row - first);
  return { ...next, start };
}

function countColumns(column: Int32Array, start: Int32Array): void {
  for (let k = 0, { length } = column; k < length; k++) start[column[k] + 1]++;
}

function accumulate(counts: Int32Array): void {
  for (let j = 1, { length } = counts; j < length; j++) counts[j] += counts[j - 1];
}

/** Puts each entry of a row at the start of its column in `target`, and moves that start on. */
function scatterRow(source: FlatMatrix, row: number, target: FlatMatrix, index: number): void {
  const { start, column, value } = source;
  for (let k = start[row], end = start[row + 1]; k < end; k++) {
    const place = target.start[column[k]]++;
    target.column[place] = index;
    target.value[place] = value[k];
  }
}
