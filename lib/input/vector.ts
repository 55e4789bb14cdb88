import { SparseMatrix } from '../SparseMatrix.js';
import {
  DenseMatrix,
  type Form,
  hasOnlyEmptyRows,
  isMatrixForm,
  readForm,
  sizeOf,
} from './forms.js';
import { copyAllowed } from './copyAllowed.js';
import { checkFinite } from './matrix.js';
import { checkFits } from './limits.js';
import { allocateDoubles } from './memory.js';
import { entries, fieldError, wrongValue } from './messages.js';
import { asList, FINITE, type List, type NumberRule, toNumber, wrongNumber } from './numbers.js';
import { isRecord } from './objects.js';

/** The form of a vector, or null if it is absent or empty. */
export function readVectorForm(value: unknown, name: string, rule: NumberRule): Form | null {
  const form = readForm(value, name, rule);
  if (form === null || !isMatrixForm(form)) return form;
  if (form.cols === 0 && !hasOnlyEmptyRows(form)) return null;
  if (form.rows === 1 || form.cols === 1) return form;
  throw fieldError(name, `is a ${form.rows}×${form.cols} matrix, but must be a vector`);
}

/** The form of an argument with one entry for each variable, which may have three dimensions. */
export function readGrid(value: unknown, name: string, rule: NumberRule): Form | null {
  const form = readForm(value, name, rule);
  if (!(form instanceof DenseMatrix) || typeof form.data[0][0] !== 'object') return form;
  const depth = asList(form.data[0][0])?.length;
  return depth ? readPages(form, depth, name, rule) : form;
}

/** Entry [i][j][k] in MATLAB's order: i runs fastest, and k slowest. */
function readPages(
  { data, rows, cols }: DenseMatrix,
  depth: number,
  name: string,
  rule: NumberRule,
): List {
  checkFits(rows * cols * depth, name, 'entries', null);
  const list = allocateDoubles(rows * cols * depth);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      const place = `${name}[${i}][${j}]`;
      const tube = asList(data[i][j]);
      if (tube?.length !== depth)
        throw wrongValue(place, data[i][j], `an array of ${entries(depth)}`);
      for (let k = 0; k < depth; k++) {
        const value = toNumber(tube[k], rule);
        if (Number.isNaN(value)) throw wrongNumber(`${place}[${k}]`, tube[k], rule);
        list[(k * cols + j) * rows + i] = value;
      }
    }
  }
  return list;
}

/** The checked entries, column by column, and then zeros up to `length`. */
export function toDoubles(
  form: Form,
  name: string,
  rule: NumberRule,
  length: number,
): Float64Array {
  const doubles = allocateDoubles(length);
  copyColumns(form, name, rule, doubles);
  return doubles;
}

/** One finite number, which is 0 if it is absent. */
export function readScalar(value: unknown, name: string): number {
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  const isWrapped = value === undefined || typeof value === 'object';
  const form = isWrapped ? readForm(value, name, FINITE) : undefined;
  // `{}` is how JSON writes an empty typed array, which is a vector but never a number.
  if (form === null && !(isRecord(value) && Object.keys(value).length === 0)) return 0;
  if (!form || sizeOf(form) !== 1) throw wrongValue(name, value, 'one finite number');
  const scalar = new Float64Array(1);
  copyColumns(form, name, FINITE, scalar);
  return scalar[0];
}

/** Checks the entries and writes them, column by column, over the zeros in `target`. */
export function copyColumns(
  form: Form,
  name: string,
  rule: NumberRule,
  target: Float64Array,
): void {
  if (form instanceof SparseMatrix) {
    if (!rule.allowsInfinity) checkFinite(form, name);
    const { store, start, end } = form.entries;
    const { i, j, v } = store;
    for (let k = start; k < end; k++) target[j[k] * form.rows + i[k]] = v[k];
  } else if (form instanceof DenseMatrix) {
    for (let i = 0; i < form.rows; i++) {
      const row = form.data[i];
      for (let j = 0; j < form.cols; j++) {
        const value = toNumber(row[j], rule);
        if (Number.isNaN(value)) throw wrongNumber(`${name}[${i}][${j}]`, row[j], rule);
        target[j * form.rows + i] = value;
      }
    }
  } else {
    for (let k = copyAllowed(form, rule, target); k < form.length; k++) {
      const value = toNumber(form[k], rule);
      if (Number.isNaN(value)) throw wrongNumber(`${name}[${k}]`, form[k], rule);
      target[k] = value;
    }
  }
}

/** Values that lie column by column from `start` on, as an array of rows. */
export function inRows(
  values: Float64Array,
  [rows, cols]: readonly [number, number],
  start = 0,
): number[][] {
  return Array.from({ length: rows }, (_row, i) =>
    Array.from({ length: cols }, (_entry, j) => values[start + j * rows + i]),
  );
}
