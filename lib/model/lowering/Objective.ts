// The objective as f, H and offset.
import type { SparseMatrix } from '../../index.js';
import type { Bounded, Node, Quadratic } from '../graph/Node.js';
import type { Triplets } from '../shapes/Data.js';
import { checkHeap } from '../shapes/heap.js';
import { sumOfSquares } from '../shapes/numbers.js';
import type { ConicForm, Square } from './ConicForm.js';
import type { Expander } from './Expander.js';
import { Products } from './Products.js';
import { Rows } from './Rows.js';
import { ROWS_PER_STEP, type Steps } from './steps.js';

export interface Costs {
  f: Float64Array;
  H: SparseMatrix | null;
  offset: number;
}

const NOT_LIFTED = -1;
/**
 * Multiplied out, (x − c)² is a difference of terms as large as c², and the solver's tolerance is a
 * fraction of those. Up to this Σ c², that costs the objective two digits at the very most.
 */
const LARGEST_EXPANDED_OFFSET = 100;

const quadraticOf = ({ atom }: Square): Quadratic =>
  (atom.operation as Required<Bounded<unknown>>).quadratic(atom);

/**
 * Each entry of a square's operand is a residual r = a'x + c. One with several variables is lifted:
 * it gets a variable y = r, and H holds y², where r² would fill H and square the condition number.
 * So is one whose c is large, or may become so through a parameter.
 */
export class Objective {
  /** The number of lifted residuals. Their columns follow the conic form's. */
  lifted = 0;
  readonly #form: ConicForm;
  readonly #expander: Expander;
  readonly #residuals: Rows;
  /** Each residual's column, if it is lifted. */
  readonly columnOf: Int32Array;

  constructor(form: ConicForm, expander: Expander) {
    this.#form = form;
    this.#expander = expander;
    const count = form.squares.reduce((total, { atom }) => total + atom.operands[0].size, 0);
    checkHeap(count, 'squared terms');
    this.#residuals = new Rows(count);
    this.columnOf = new Int32Array(count).fill(NOT_LIFTED);
  }

  *prepare(): Steps {
    yield* this.expandResiduals();
    this.lifted = this.#chooseLifted();
  }

  *expandResiduals(): Steps {
    this.#residuals.seek(0);
    for (const { atom } of this.#form.squares) {
      const e = atom.operands[0];
      for (let from = 0; from < e.size; from += ROWS_PER_STEP) {
        this.#writeResiduals(atom, from, Math.min(from + ROWS_PER_STEP, e.size));
        yield;
      }
    }
  }

  #writeResiduals(atom: Node, from: number, to: number): void {
    const [e] = atom.operands;
    for (let k = from; k < to; k++) this.#expander.writeRow(this.#residuals, e, k, 1, atom);
  }

  /** Writes r − y = 0 for each lifted residual. */
  writeLifts(equalities: Rows): void {
    const { start, column, value, constant } = this.#residuals;
    this.columnOf.forEach((y, r) => {
      if (y === NOT_LIFTED) return;
      for (let k = start[r]; k < start[r + 1]; k++) equalities.push(column[k], value[k]);
      equalities.push(y, -1);
      equalities.finishRow(constant[r]);
    });
  }

  *costs(): Steps<Costs> {
    const { objective, columns, firstPlaceholder, squares } = this.#form;
    const row = new Rows();
    this.#expander.writeRow(row, objective, 0, 1, objective);
    const f = new Float64Array(columns + this.lifted);
    const weights = new Float64Array(squares.reduce((total, { atom }) => total + atom.size, 0));
    scatter(row, firstPlaceholder, f, weights);
    if (squares.length === 0) return { f, H: null, offset: row.constant[0] };
    yield;

    const products = new Products(this.#factors(), f, row.constant[0]);
    yield;
    let first = 0;
    for (const square of squares) {
      const quadratic = quadraticOf(square);
      const own = square.placeholder.detail.firstColumn - firstPlaceholder;
      const { size } = square.atom.operands[0];
      if (typeof quadratic === 'string') {
        products.addSquares(first, size, weights, own, quadratic === 'each' ? 1 : 0);
      } else {
        for (let k = 0, count = square.atom.size; k < count; k++)
          products.addForm(
            first + (k * size) / count,
            quadratic.triplets as Triplets,
            weights[own + k],
          );
      }
      first += size;
    }
    yield;
    return { f, H: products.hessian(), offset: products.offset };
  }

  /** The residuals, with each lifted one as its variable. */
  #factors(): Rows {
    const { start, column, value, constant } = this.#residuals;
    const factors = new Rows(this.#residuals.count);
    this.columnOf.forEach((y, r) => {
      if (y !== NOT_LIFTED) factors.push(y, 1);
      else for (let k = start[r]; k < start[r + 1]; k++) factors.push(column[k], value[k]);
      factors.finishRow(y === NOT_LIFTED ? constant[r] : 0);
    });
    return factors;
  }

  /**
   * A residual of two variables stays as it is, as a difference should, unless another has the same
   * two: that is a fit of a line, which A'A would cost half of its digits.
   */
  #chooseLifted(): number {
    const residuals = this.#residuals;
    const { start, column, constant } = residuals;
    const { columns, squares } = this.#form;
    const pairOf = (r: number): number => {
      const a = column[start[r]];
      const b = column[start[r] + 1];
      return Math.min(a, b) * columns + Math.max(a, b);
    };
    const uses = new Map<number, number>();
    for (let r = 0; r < residuals.count; r++) {
      if (residuals.lengthOf(r) === 2) uses.set(pairOf(r), (uses.get(pairOf(r)) ?? 0) + 1);
    }
    const isOffsetLarge =
      sumOfSquares(constant.subarray(0, residuals.count)) > LARGEST_EXPANDED_OFFSET;
    let r = 0;
    let lifted = 0;
    for (const square of squares) {
      const isDiagonal = typeof quadraticOf(square) === 'string';
      const { hasParameter } = square.atom;
      for (const end = r + square.atom.operands[0].size; r < end; r++) {
        const length = residuals.lengthOf(r);
        const isWide = length > 2 || (length === 2 && !(isDiagonal && uses.get(pairOf(r)) === 1));
        const isFar = hasParameter || (isOffsetLarge && constant[r] !== 0);
        if (isWide || isFar) this.columnOf[r] = columns + lifted++;
      }
    }
    return lifted;
  }
}

/** Sorts the objective's one row into the costs of real columns, and the weights of squares. */
function scatter(
  row: Rows,
  firstPlaceholder: number,
  f: Float64Array,
  weights: Float64Array,
): void {
  const { column, value, end } = row;
  for (let k = 0; k < end; k++) {
    if (column[k] < firstPlaceholder) f[column[k]] = value[k];
    else weights[column[k] - firstPlaceholder] = value[k];
  }
}
