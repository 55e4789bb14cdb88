import type { FlatMatrix } from '../input/FlatProblem.js';
import { allocateDoubles, allocateIndices } from '../input/memory.js';

/** Rows `first` to `end - 1` of a matrix, by columns. Each column's entries come out in order. */
export function transpose(
  matrix: FlatMatrix,
  columns: number,
  first = 0,
  end = matrix.start.length - 1,
): FlatMatrix {
  const [from, to] = [matrix.start[first], matrix.start[end]];
  const start = allocateIndices(columns + 1);
  for (let k = from; k < to; k++) start[matrix.column[k] + 1]++;
  for (let j = 0; j < columns; j++) start[j + 1] += start[j];
  const next = start.slice();
  const [column, value] = [allocateIndices(to - from), allocateDoubles(to - from)];
  for (let row = first; row < end; row++) {
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
      const place = next[matrix.column[k]]++;
      column[place] = row - first;
      value[place] = matrix.value[k];
    }
  }
  return { start, column, value };
}
