// A system's rows at a point, and its entries by column.
import { allocateDoubles, allocateIndices } from '../input/memory.js';
import { firstEntry, type System } from './System.js';

export interface RowValues {
  /** matrix x − constants. */
  readonly values: Float64Array;
  /** For each constraint, its largest term or constant. */
  readonly terms: Float64Array;
}

/** Column j holds entries `start[j]` to `start[j + 1] - 1`, by increasing row. */
export interface Columns {
  readonly start: Int32Array;
  readonly constraint: Int32Array;
  readonly row: Int32Array;
  readonly value: Float64Array;
}

export function evaluate({ size, first, matrix, constants }: System, x: Float64Array): RowValues {
  const { start, column, value } = matrix;
  const values = allocateDoubles(constants.length);
  const terms = allocateDoubles(size);
  for (let c = 0; c < size; c++) {
    let largest = 0;
    for (let row = first[c]; row < first[c + 1]; row++) {
      let sum = -constants[row];
      largest = Math.max(largest, Math.abs(sum));
      for (let k = start[row]; k < start[row + 1]; k++) {
        const term = value[k] * x[column[k]];
        sum += term;
        largest = Math.max(largest, Math.abs(term));
      }
      values[row] = sum;
    }
    terms[c] = largest;
  }
  return { values, terms };
}

export function columnsOf(system: System): Columns {
  const { size, first, matrix, variable } = system;
  const entries = firstEntry(system, size);
  const start = allocateIndices(variable.length + 1);
  for (let k = 0; k < entries; k++) start[matrix.column[k] + 1]++;
  for (let j = 0; j < variable.length; j++) start[j + 1] += start[j];
  const next = start.slice();
  const constraint = allocateIndices(entries);
  const row = allocateIndices(entries);
  const value = allocateDoubles(entries);
  for (let c = 0; c < size; c++) {
    for (let i = first[c]; i < first[c + 1]; i++) {
      for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
        const to = next[matrix.column[k]]++;
        constraint[to] = c;
        row[to] = i;
        value[to] = matrix.value[k];
      }
    }
  }
  return { start, constraint, row, value };
}
