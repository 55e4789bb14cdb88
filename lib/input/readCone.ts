// One cone, as both `secondordercone` and a solve check it.
import { SparseMatrix } from '../SparseMatrix.js';
import { isDetached } from '../support/detached.js';
import { type Form, isMatrixForm, readForm, sizeOf } from './forms.js';
import { checkFits } from './limits.js';
import { checkEntries, toSparse, transposeVector, zeroMatrix } from './matrix.js';
import { allocateDoubles } from './memory.js';
import { counted, entries, fieldError } from './messages.js';
import { FINITE } from './numbers.js';
import { copyColumns, readScalar, readVectorForm } from './vector.js';

export type UncheckedCone = { readonly [Field in keyof ReadyCone]?: unknown };

/** A checked cone in the form that is stacked. `d` is one row; `b` may be empty, for zeros. */
export interface ReadyCone {
  readonly A: SparseMatrix;
  readonly b: readonly number[] | Float64Array;
  readonly d: SparseMatrix;
  readonly gamma: number;
}

/** Whether a cone is right as it stands. Large models' cones are, and so skip `prepareCone`. */
export function isReady(cone: UncheckedCone): cone is ReadyCone {
  const { A, b, d, gamma } = cone;
  if (!(A instanceof SparseMatrix && d instanceof SparseMatrix)) return false;
  if (!isReadyCentre(b)) return false;
  if (d.rows !== 1 || d.cols !== A.cols || (b.length !== A.rows && b.length !== 0)) return false;
  for (let k = 0; k < b.length; k++) if (!Number.isFinite(b[k])) return false;
  return A.isFinite && d.isFinite && Number.isFinite(gamma);
}

/** Whether a cone's `b` is a list that needs no conversion. */
export function isReadyCentre(b: unknown): b is ReadyCone['b'] {
  return Array.isArray(b) || (b instanceof Float64Array && (b.length > 0 || !isDetached(b)));
}

/** The parts of a cone, whose sizes agree but whose entries are not yet checked. */
export interface ConeForms {
  readonly A: Form | null;
  readonly b: Form | null;
  readonly d: Form | null;
  readonly gamma: number;
  /** The rows of `A`, which tell whether a flat list is a row or a column. */
  readonly rows: number;
}

/** `n` is the length of `f`, if that is known. `prefix` goes before a field's name in a message. */
export function readConeForms(
  cone: UncheckedCone,
  n: number | undefined,
  prefix: string,
): ConeForms {
  const d = readVectorForm(cone.d, `${prefix}d`, FINITE);
  if (d !== null && n !== undefined && sizeOf(d) !== n) {
    throw fieldError(`${prefix}d`, `has ${entries(sizeOf(d))}, but f has ${n}`);
  }
  const b = readVectorForm(cone.b, `${prefix}b`, FINITE);
  const A = readForm(cone.A, `${prefix}A`, FINITE);
  const gamma = readScalar(cone.gamma, `${prefix}gamma`);
  const height = b === null ? undefined : sizeOf(b);
  if (A === null) return { A, b, d, gamma, rows: height ?? 0 };

  const width = n ?? (d === null ? undefined : sizeOf(d));
  const { rows, cols } = isMatrixForm(A) ? A : orient(A.length, height, width);
  if (width !== undefined && cols !== width) {
    const source = n === undefined ? 'd' : 'f';
    throw fieldError(
      `${prefix}A`,
      `has ${counted(cols, 'column')}, but ${source} has ${entries(width)}`,
    );
  }
  if (height !== undefined && height !== rows) {
    throw fieldError(
      `${prefix}b`,
      `has ${entries(height)}, but the cone's A has ${counted(rows, 'row')}`,
    );
  }
  return { A, b, d, gamma, rows };
}

/** A flat list is a row, unless the lengths of `b` and `d` make it a column. */
function orient(
  length: number,
  height: number | undefined,
  width: number | undefined,
): { rows: number; cols: number } {
  const isColumn = width === undefined ? height === length : width === 1;
  return isColumn ? { rows: length, cols: 1 } : { rows: 1, cols: length };
}

/** Checks and converts a cone in any form, for a problem with `n` variables. */
export function prepareCone(
  cone: UncheckedCone,
  n: number,
  prefix: string,
  maxMemory: number | null,
): ReadyCone {
  const { A, b, d, gamma, rows } = readConeForms(cone, n, prefix);
  return {
    A: toRows(A, `${prefix}A`, rows, n),
    b: b === null ? [] : readCentre(b, `${prefix}b`, maxMemory),
    d: toRows(d, `${prefix}d`, 1, n),
    gamma,
  };
}

function toRows(form: Form | null, name: string, rows: number, cols: number): SparseMatrix {
  if (form === null) return zeroMatrix(rows, cols);
  const matrix = toSparse(form, name, FINITE);
  return matrix.rows === rows ? matrix : transposeVector(matrix);
}

function readCentre(form: Form, name: string, maxMemory: number | null): ReadyCone['b'] {
  if (Array.isArray(form)) {
    checkEntries(form, name, FINITE);
    return form as number[];
  }
  checkFits(sizeOf(form), name, 'entries', maxMemory);
  const centre = allocateDoubles(sizeOf(form));
  copyColumns(form, name, FINITE, centre);
  return centre;
}
