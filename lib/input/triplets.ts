// The sparse forms of a matrix, each read into a SparseMatrix.
import { SparseMatrix } from '../SparseMatrix.js';
import {
  areFinite,
  canonicalise,
  type EntryRange,
  isCanonical,
  reserveEntries,
} from './entries.js';
import type { FlatMatrix } from './FlatProblem.js';
import { checkCount, MAX_COUNT } from './limits.js';
import { allocateDoubles, allocateIndices } from './memory.js';
import { entries, fieldError, wrongValue } from './messages.js';
import {
  ANY_NUMBER,
  asList,
  type List,
  type NumberRule,
  toNumber,
  wrongNumber,
} from './numbers.js';

/** The argument being read: what it may hold, and what messages call its parts. */
export interface Source {
  readonly rule: NumberRule;
  /** Goes before the name of a field: `'A.'`, or nothing for the arguments of `sparse`. */
  readonly prefix: string;
  readonly rowField: 'i' | 'rowIdx';
  readonly valueField: 'v' | 'values';
}

export function tripletSource(prefix: string, rule: NumberRule): Source {
  return { rule, prefix, rowField: 'i', valueField: 'v' };
}

export function readTriplets(
  i: unknown,
  j: unknown,
  v: unknown,
  rows: unknown,
  cols: unknown,
  source: Source,
): SparseMatrix {
  if (!isIndex(rows, Infinity)) throw wrongDimension(rows, 'rows', source);
  if (!isIndex(cols, Infinity)) throw wrongDimension(cols, 'cols', source);
  const rowList = Array.isArray(i) ? i : readList(i, 'i', source);
  const count = rowList.length;
  if (count > MAX_COUNT) checkCount(count, `${source.prefix}i`, 'entries');
  const columnList = Array.isArray(j) ? j : readList(j, 'j', source);
  const valueList = Array.isArray(v) ? v : readValues(v, count, source);
  if (columnList.length !== count) throw unequalLengths(columnList, 'j', count, source);
  if (valueList.length !== count) throw unequalLengths(valueList, 'v', count, source);
  return gather(rowList, columnList, valueList, rows, cols, source);
}

export function readCompressedColumns(
  { rows, cols, colPtr, rowIdx, values }: Record<string, unknown>,
  prefix: string,
  rule: NumberRule,
): SparseMatrix {
  const source: Source = { rule, prefix, rowField: 'rowIdx', valueField: 'values' };
  if (!isIndex(rows, Infinity)) throw wrongDimension(rows, 'rows', source);
  if (!isIndex(cols, Infinity)) throw wrongDimension(cols, 'cols', source);
  const pointers = readList(colPtr, 'colPtr', source);
  const rowList = readList(rowIdx, 'rowIdx', source);
  const valueList = readList(values, 'values', source);
  const count = rowList.length;
  checkCount(count, `${prefix}rowIdx`, 'entries');
  if (valueList.length !== count) throw unequalLengths(valueList, 'values', count, source);
  const columnList = expandPointers(pointers, cols, count, `${prefix}colPtr`);
  return gather(rowList, columnList, valueList, rows, cols, source);
}

/** Rows `first` to `end - 1`, whose indices are trusted. Within a row they may come in any order. */
export function sliceRows(
  { start, column, value }: FlatMatrix,
  first: number,
  end: number,
  cols: number,
): SparseMatrix {
  const range = reserveEntries(start[end] - start[first]);
  const { i, j, v } = range.store;
  for (let row = first, to = range.start; row < end; row++) {
    for (let k = start[row]; k < start[row + 1]; k++, to++) {
      i[to] = row - first;
      j[to] = column[k];
      v[to] = value[k];
    }
  }
  return tidy(range, end - first, cols, tripletSource('', ANY_NUMBER));
}

/** The column of each entry. */
function expandPointers(pointers: List, cols: number, count: number, name: string): Int32Array {
  if (pointers.length !== cols + 1) {
    throw fieldError(name, `has ${entries(pointers.length)}, but must have cols + 1 = ${cols + 1}`);
  }
  if (pointers[0] !== 0) throw wrongValue(`${name}[0]`, pointers[0], '0');
  if (pointers[cols] !== count) {
    throw wrongValue(`${name}[${cols}]`, pointers[cols], `${count}, the length of rowIdx`);
  }
  const columns = allocateIndices(count);
  for (let column = 0, k = 0; column < cols; column++) {
    const end = pointers[column + 1];
    if (!isIndex(end, count + 1) || end < k) {
      throw wrongValue(`${name}[${column + 1}]`, end, `an integer from ${k} to ${count}`);
    }
    while (k < end) columns[k++] = column;
  }
  return columns;
}

/** Checks and copies the entries in one pass, which is all that entries already in order need. */
function gather(
  rowList: List,
  columnList: List,
  valueList: List,
  rows: number,
  cols: number,
  source: Source,
): SparseMatrix {
  const range = reserveEntries(rowList.length);
  const isReady =
    (copyTyped(rowList, columnList, valueList, range) && isCanonical(range, rows, cols)) ||
    copyChecked(rowList, columnList, valueList, range, rows, cols, source);
  return isReady ? SparseMatrix.of(rows, cols, range, true) : tidy(range, rows, cols, source);
}

/** Copies lists of the store's own types, which is far quicker, and tells whether they were such. */
function copyTyped(i: List, j: List, v: List, { store, start }: EntryRange): boolean {
  if (!(i instanceof Int32Array && j instanceof Int32Array && v instanceof Float64Array))
    return false;
  store.i.set(i, start);
  store.j.set(j, start);
  store.v.set(v, start);
  return true;
}

/** Tells whether the entries were finite, nonzero, distinct and in order. */
function copyChecked(
  rowList: List,
  columnList: List,
  valueList: List,
  range: EntryRange,
  rows: number,
  cols: number,
  source: Source,
): boolean {
  const { i, j, v } = range.store;
  let isReady = true;
  for (let k = 0, to = range.start, lastRow = -1, lastColumn = -1; to < range.end; k++, to++) {
    const row = rowList[k];
    const column = columnList[k];
    const value = valueList[k];
    if (!isIndex(row, rows)) throw wrongIndex(row, rows, source.rowField, k, source);
    if (!isIndex(column, cols)) throw wrongIndex(column, cols, 'j', k, source);
    if (typeof value === 'number' && Number.isFinite(value) && value !== 0) {
      v[to] = value;
    } else {
      v[to] = readValue(value, k, source);
      isReady = false;
    }
    if (row === lastRow ? column <= lastColumn : row < lastRow) isReady = false;
    i[to] = lastRow = row;
    j[to] = lastColumn = column;
  }
  return isReady;
}

function tidy(given: EntryRange, rows: number, cols: number, source: Source): SparseMatrix {
  const range = canonicalise(given, rows, cols);
  const isFinite = areFinite(range);
  const { i, j, v } = range.store;
  for (let k = range.start; !isFinite && k < range.end; k++) {
    if (!Number.isNaN(v[k])) continue;
    throw fieldError(
      `${source.prefix}${source.valueField}`,
      `adds up to NaN at (${i[k]}, ${j[k]})`,
    );
  }
  return SparseMatrix.of(rows, cols, range, isFinite);
}

function isIndex(value: unknown, limit: number): value is number {
  return typeof value === 'number' && (value | 0) === value && value >= 0 && value < limit;
}

function readList(value: unknown, field: string, { prefix }: Source): List {
  const list = typeof value === 'number' ? [value] : asList(value);
  if (list === undefined) throw wrongValue(prefix + field, value, 'an array of numbers');
  return list;
}

/** One number stands for `count` of them. */
function readValues(v: unknown, count: number, source: Source): List {
  if (typeof v !== 'number' && v !== null) return readList(v, 'v', source);
  const value = toNumber(v, source.rule);
  if (Number.isNaN(value)) throw wrongNumber(`${source.prefix}v`, v, source.rule);
  return count === 1 ? [value] : allocateDoubles(count).fill(value);
}

function readValue(given: unknown, k: number, { rule, prefix, valueField }: Source): number {
  const value = toNumber(given, rule);
  if (Number.isNaN(value)) throw wrongNumber(`${prefix}${valueField}[${k}]`, given, rule);
  return value;
}

function wrongDimension(value: unknown, field: string, { prefix }: Source): Error {
  if (Number.isInteger(value))
    checkCount(value as number, prefix.slice(0, -1) || 'The matrix', field);
  return wrongValue(prefix + field, value, 'an integer ≥ 0');
}

function wrongIndex(
  value: unknown,
  limit: number,
  field: string,
  k: number,
  source: Source,
): Error {
  const expected = `an integer ≥ 0 and below ${limit} (indices start at 0)`;
  return wrongValue(`${source.prefix}${field}[${k}]`, value, expected);
}

function unequalLengths(list: List, field: string, count: number, source: Source): Error {
  const { prefix, rowField } = source;
  return fieldError(
    `${prefix}${field}`,
    `has ${entries(list.length)}, but ${rowField} has ${count}`,
  );
}
