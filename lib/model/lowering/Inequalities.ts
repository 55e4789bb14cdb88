import type { Multipliers } from '../../index.js';
import type { Rows } from './Rows.js';

const NONE = -1;

/** Sorts rows a'x + c ≤ 0 into bounds, for those with one variable, and rows of `Aineq`. */
export class Inequalities {
  readonly lb: Float64Array;
  readonly ub: Float64Array;
  /** The rows that stay rows. */
  readonly kept: Int32Array;
  /** For each bound, the row that sets it, or −1 if the variable's declaration does. */
  readonly setBy: { lower: Int32Array; upper: Int32Array };
  /** Each row's place in `Aineq`, or its column if it is a bound. */
  readonly #place: Int32Array;
  /** A bound's coefficient, and 0 for a row of `Aineq`. */
  readonly #coefficient: Float64Array;

  /** It keeps `lb` and `ub`, and tightens them, unless all the rows are to stay rows. */
  constructor(rows: Rows, lb: Float64Array, ub: Float64Array, keepsAll: boolean) {
    this.lb = lb;
    this.ub = ub;
    const lower = new Int32Array(lb.length).fill(NONE);
    this.setBy = { lower, upper: lower.slice() };
    this.#place = new Int32Array(rows.count);
    this.#coefficient = new Float64Array(rows.count);
    const kept = new Int32Array(rows.count);
    this.kept = kept.subarray(0, this.#sort(rows, kept, keepsAll));
  }

  /** Returns the number of rows that it has put into `kept`. */
  #sort(rows: Rows, kept: Int32Array, keepsAll: boolean): number {
    let keptCount = 0;
    for (let row = 0; row < rows.count; row++) {
      const a = !keepsAll && rows.lengthOf(row) === 1 ? rows.value[rows.start[row]] : 0;
      const bound = 0 - rows.constant[row] / a;
      if (!Number.isFinite(bound) && !(a !== 0 && rows.constant[row] === -Infinity)) {
        this.#place[row] = keptCount;
        kept[keptCount++] = row;
      } else {
        this.#addBound(row, rows.column[rows.start[row]], a, bound);
      }
    }
    return keptCount;
  }

  #addBound(row: number, j: number, a: number, bound: number): void {
    const { lower, upper } = this.setBy;
    this.#place[row] = j;
    this.#coefficient[row] = a;
    // On a tie with the declaration the constraint wins, since only it can be asked for its dual.
    if (a > 0 && (bound < this.ub[j] || (bound === this.ub[j] && upper[j] === NONE))) {
      this.ub[j] = bound;
      upper[j] = row;
    } else if (a < 0 && (bound > this.lb[j] || (bound === this.lb[j] && lower[j] === NONE))) {
      this.lb[j] = bound;
      lower[j] = row;
    }
  }

  /** A row's place in `Aineq`, or if it has become a bound, its column. */
  placeOf(row: number): { isBound: boolean; index: number } {
    return { isBound: this.#coefficient[row] !== 0, index: this.#place[row] };
  }

  multiplierOf(row: number, lambda: Multipliers): number {
    const [place, a] = [this.#place[row], this.#coefficient[row]];
    if (a === 0) return lambda.ineqlin[place];
    const side = a > 0 ? 'upper' : 'lower';
    return this.setBy[side][place] === row ? lambda[side][place] / Math.abs(a) : 0;
  }
}
