// Reads numbers that are given by position.
import { ConeprogError, type Matrix, sparse, SparseMatrix } from '../../index.js';
import { DETACHED } from '../../support/detached.js';
import { AxisLabels } from './AxisLabels.js';
import { allocate, Data, LONGEST_PLAIN_ARRAY, tripletsOf } from './Data.js';
import { Dimensions, dimensionsOf, SCALAR } from './Dimensions.js';
import { isList, modelError, refuseDetached, show } from './errors.js';
import { indicesOf } from './shape.js';

/** The infinity that is allowed, and that `null` then stands for; or either, where its use is not yet known. */
export type NoLimit = number | 'either' | undefined;

/** Far more than any data has; it stops a list that contains itself. */
const DEEPEST_LIST = 32;

/** Reads a number, nested lists, or any matrix that `coneprog` takes. `what` names it in a message. */
export function readData(given: unknown, what: string, noLimit?: NoLimit): Data {
  if (typeof given === 'number')
    return new Data(SCALAR.shape, readNumber(given, what, SCALAR, 0, noLimit));
  if (!isList(given)) return readMatrixObject(given, what, noLimit);
  const lengths: number[] = [];
  for (let list: unknown = given; isList(list) && lengths.length < DEEPEST_LIST; list = list[0])
    lengths.push(list.length);
  const dims = dimensionsOf(lengths).checked(what);
  const values = allocate(dims.size);
  const copy = (list: unknown, d: number, row: number): void => {
    const length = lengths[d];
    if (!isList(list) || list.length !== length || length === 0) checkRow(list, d, row, dims, what);
    const items = list as ArrayLike<unknown>;
    const first = row * length;
    if (d + 1 < lengths.length) for (let k = 0; k < length; k++) copy(items[k], d + 1, first + k);
    else if (length <= LONGEST_PLAIN_ARRAY || !copyFinite(items, values as Float64Array, first))
      for (let k = 0; k < length; k++)
        values[first + k] = readNumber(items[k], what, dims, first + k, noLimit);
  };
  copy(given, 0, 0);
  return new Data(dims.shape, values);
}

function checkRow(
  list: unknown,
  d: number,
  row: number,
  { shape }: Dimensions,
  what: string,
): void {
  const place = indicesOf(shape.slice(0, d), row).join();
  refuseDetached(list, d === 0 ? what : `row ${place} of ${what}`);
  if (isList(list) && list.length === shape[d]) return;
  throw modelError(`Row ${place} of ${what} must have ${shape[d]} entries, as row 0 has`);
}

/** Copies a row of nothing but finite numbers. V8 compiles so small a function within a first model. */
export function copyFinite(row: ArrayLike<unknown>, target: Float64Array, first: number): boolean {
  for (let j = 0, { length } = row; j < length; j++) {
    const value = row[j];
    if (!Number.isFinite(value)) return false;
    target[first + j] = value as number;
  }
  return true;
}

/** Checks `value`, which is that entry of `what`. */
export function readNumber(
  value: unknown,
  what: string,
  dims: Dimensions,
  entry: number,
  noLimit: NoLimit,
): number {
  if (Number.isFinite(value)) return value as number;
  if (noLimit === 'either' && (value === Infinity || value === -Infinity)) return value;
  if (typeof noLimit === 'number' && (value === noLimit || value === null)) return noLimit;
  const place = dims.rank === 0 ? what : `entry ${dims.subscript(entry)} of ${what}`;
  const isNumeral =
    typeof value === 'bigint' ||
    (typeof value === 'string' && value.trim() !== '' && Number.isFinite(Number(value)));
  const advice = isNumeral ? '. Convert it with Number' : '';
  const wanted =
    noLimit === 'either' ? 'a number' : `a finite number${noLimit ? ` or ${noLimit}` : ''}`;
  throw modelError(`Expected ${wanted}, but ${place} is ${show(value)}${advice}`);
}

/** Whether an object is one of the forms of a matrix, and so no record keyed by label. */
export function isMatrixObject(given: object): boolean {
  const { storage, to2DArray, rows, i, colPtr } = given as Record<string, unknown>;
  return (
    typeof storage === 'function' ||
    typeof to2DArray === 'function' ||
    given instanceof SparseMatrix ||
    (typeof rows === 'number' && (typeof i === 'object' || typeof colPtr === 'object'))
  );
}

function readMatrixObject(given: unknown, what: string, noLimit: NoLimit): Data {
  if (typeof given !== 'object' || given === null || given instanceof AxisLabels) {
    const advice = given === undefined ? '. An entry of an expression is e.at(i), not e[i]' : '';
    const shown = given instanceof AxisLabels ? `the axis ${given.name}` : show(given);
    throw modelError(`Expected a number, a vector or a matrix, but ${what} is ${shown}${advice}`);
  }
  const matrix = toSparse(given, what);
  const { rows, cols } = matrix;
  const triplets = tripletsOf(matrix);
  const dims = new Dimensions([rows, cols]);
  const { i, j, v } = triplets;
  if (!matrix.isFinite)
    for (let k = 0; k < v.length; k++) readNumber(v[k], what, dims, i[k] * cols + j[k], noLimit);
  const data = new Data(dims.shape, null, triplets);
  return isVectorObject(given) ? new Data([cols], data.values) : data;
}

function toSparse(given: object, what: string): SparseMatrix {
  try {
    return sparse(given as Matrix);
  } catch (error) {
    if (!(error instanceof ConeprogError) || error.code !== 'ERR_CONEPROG_INPUT') throw error;
    const code = error.message.includes(DETACHED) ? error.code : 'ERR_CONEPROG_MODEL';
    const advice = isMatrixObject(given)
      ? ''
      : '. For numbers by label, write axis.of(data), or give a parameter its { axes }';
    throw new ConeprogError(code, `Cannot read ${what}: ${error.message}${advice}`);
  }
}

/** Whether an object is a mathjs vector, or a typed array that has been through JSON. */
function isVectorObject(given: { size?: unknown }): boolean {
  const size: unknown =
    typeof given.size === 'function' ? (given.size as () => unknown).call(given) : given.size;
  return Array.isArray(size) ? size.length === 1 : !('rows' in given) && 0 in given;
}

/** Reads a finite matrix into sparse form, with no dense copy on the way. */
export function readSparse(given: unknown, what: string): SparseMatrix {
  try {
    const matrix = sparse(given as Matrix);
    if (matrix.isFinite) return matrix;
  } catch (error) {
    if (!(error instanceof ConeprogError) || error.code !== 'ERR_CONEPROG_INPUT') throw error;
  }
  // This reader refuses it too, and says what is wrong in the model's words.
  const { shape } = readData(given, what);
  throw modelError(`Expected a matrix, but ${what} is ${dimensionsOf(shape).inWords()}`);
}
