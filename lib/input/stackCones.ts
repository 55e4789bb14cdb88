import { SecondOrderConeConstraint } from '../SecondOrderConeConstraint.js';
import { SparseMatrix } from '../SparseMatrix.js';
import { suggest } from '../support/spelling.js';
import { type FlatCones, NO_CONES } from './FlatProblem.js';
import { isMatrixObject, readForm } from './forms.js';
import { guardList, guardSize } from './guard.js';
import { checkCount, checkFits } from './limits.js';
import { allocateMatrix } from './matrix.js';
import { allocateDoubles, allocateIndices } from './memory.js';
import { fieldError, unknownField, wrongValue } from './messages.js';
import { FINITE } from './numbers.js';
import { findUnknownField, isRecord } from './objects.js';
import { isReady, prepareCone, type ReadyCone, type UncheckedCone } from './readCone.js';

const NAME = 'socConstraints';
const FIELDS = ['A', 'b', 'd', 'gamma'];

/** Far deeper than any model nests its cones; it stops an array that contains itself. */
const DEEPEST_NESTING = 32;

/**
 * Checks and stacks the cones of a problem with `n` variables. If only their constants differ from
 * those of `original`, its matrix and sizes are shared, not copied.
 */
export function flattenCones(
  value: unknown,
  n: number,
  maxMemory: number | null,
  original?: FlatCones,
): FlatCones {
  if (isAbsent(value)) return NO_CONES;
  const stack = new ConeStack(n, maxMemory);
  stack.add(value);
  return stack.flatten(original);
}

function isAbsent(value: unknown): boolean {
  if (value === undefined || value === null) return true;
  if (Array.isArray(value) || value instanceof SecondOrderConeConstraint) return false;
  const isMatrix = ArrayBuffer.isView(value) || (isRecord(value) && isMatrixObject(value));
  return isMatrix && readForm(value, NAME, FINITE) === null;
}

/** Gathers the cones and their sizes first, so that each flat array is allocated once. */
class ConeStack {
  readonly #cones: ReadyCone[] = [];
  /** The indices that lead to the value being read. A ready cone never needs them as text. */
  readonly #path: number[] = [];
  #rows = 0;
  #nonzeros = 0;

  constructor(
    readonly n: number,
    readonly maxMemory: number | null,
  ) {}

  /** Takes a cone, or an array of cones and arrays. */
  add(value: unknown): void {
    if (Array.isArray(value)) this.#addEach(value);
    else this.#addCone(value);
  }

  flatten(original: FlatCones | undefined): FlatCones {
    const cones = this.#cones;
    if (cones.length === 0) return NO_CONES;
    checkFits(this.#rows, NAME, 'rows', this.maxMemory);
    checkCount(this.#nonzeros, NAME, 'nonzero entries');
    const constants = allocateDoubles(this.#rows);
    for (let k = 0, row = 0; k < cones.length; k++) row = writeConstants(cones[k], constants, row);
    if (original && haveMatrixOf(original, cones)) return { ...original, constants };
    const sizes = allocateIndices(cones.length);
    const matrix = allocateMatrix(this.#rows, this.#nonzeros);
    for (let k = 0, row = 0; k < cones.length; k++) {
      const { A, d } = cones[k];
      sizes[k] = 1 + A.rows;
      row = A.copyRows(matrix, d.copyRows(matrix, row));
    }
    return { sizes, matrix, constants };
  }

  #addEach(values: readonly unknown[]): void {
    const depth = this.#path.length;
    if (depth === DEEPEST_NESTING) {
      throw fieldError(NAME, `is nested more than ${DEEPEST_NESTING} arrays deep`);
    }
    this.#path.push(0);
    for (let k = 0; k < values.length; k++) {
      const value = values[k];
      if (value instanceof SecondOrderConeConstraint && isReady(value) && value.d.cols === this.n) {
        this.#push(value);
      } else {
        this.#path[depth] = k;
        this.add(value);
      }
    }
    this.#path.pop();
  }

  #addCone(value: unknown): void {
    const given = value instanceof SecondOrderConeConstraint ? value : this.#checkFields(value);
    this.#push(isReady(given) && given.d.cols === this.n ? given : this.#prepare(given));
    guardSize(this.#cones.length, NAME, 'cones');
    guardSize(this.#rows, NAME, 'rows');
    guardList(this.#cones.length);
  }

  #push(cone: ReadyCone): void {
    this.#cones.push(cone);
    this.#rows += 1 + cone.A.rows;
    this.#nonzeros += cone.d.nnz + cone.A.nnz;
  }

  #checkFields(value: unknown): UncheckedCone {
    if (!isRecord(value) || value instanceof SparseMatrix) {
      throw wrongValue(this.#place(), value, 'a cone: secondordercone(A, b, d, gamma)');
    }
    const field = findUnknownField(value, FIELDS);
    if (field !== undefined) {
      throw unknownField(this.#place(), field, suggest(field, FIELDS));
    }
    if (!('A' in value || 'b' in value || 'd' in value || 'gamma' in value)) {
      throw fieldError(this.#place(), 'has none of A, b, d and gamma. For no cones, pass []');
    }
    return value;
  }

  #prepare(cone: UncheckedCone): ReadyCone {
    return prepareCone(cone, this.n, `${this.#place()}.`, this.maxMemory);
  }

  #place(): string {
    let place = NAME;
    for (const index of this.#path) place += `[${index}]`;
    return place;
  }
}

/** Writes a cone's gamma and b from `row` on, and returns the row after them. */
function writeConstants({ A, b, gamma }: ReadyCone, constants: Float64Array, row: number): number {
  // Adding 0 turns -0 into 0, as reading any other form does.
  constants[row] = gamma + 0;
  for (let k = 0; k < b.length; k++) if (b[k] !== 0) constants[row + 1 + k] = b[k];
  return row + 1 + A.rows;
}

function haveMatrixOf({ sizes, matrix }: FlatCones, cones: readonly ReadyCone[]): boolean {
  if (sizes.length !== cones.length) return false;
  for (let k = 0, row = 0; k < cones.length; row += sizes[k++]) {
    const { A, d } = cones[k];
    if (sizes[k] !== 1 + A.rows || !d.equalsRows(matrix, row) || !A.equalsRows(matrix, row + 1))
      return false;
  }
  return true;
}
