import type { FlatProblem } from '../input/FlatProblem.js';
import { readVector } from '../solve/result.js';
import type { Result } from '../types.js';
import { type ByKind, KINDS } from './kinds.js';
import { Loosening } from './Loosening.js';
import { slackSizes, toleranceAt } from './slackSizes.js';

const KEPT = -1;

/** A problem with a slack in each constraint that may give way, and the way back from its answer. */
export class ElasticForm {
  readonly problem: FlatProblem;
  readonly prices: Float64Array;
  readonly #loosening: Loosening;
  /** For each kind and constraint: the column of its first slack, or `KEPT`. */
  readonly #slacks: Int32Array[];

  constructor(
    private readonly original: FlatProblem,
    private readonly weights: ByKind,
  ) {
    const loosening = new Loosening(original);
    this.#slacks = KINDS.map(({ name, of }) => {
      const constraints = of(original);
      return new Int32Array(constraints.count).map((_, i) => {
        const column = loosening.columns;
        if (weights[name][i] < Infinity) constraints.loosen(i, weights[name][i], loosening);
        return loosening.columns > column ? column : KEPT;
      });
    });
    this.#loosening = loosening;
    this.problem = loosening.problem();
    this.prices = loosening.prices();
  }

  restore(result: Result, violations: ByKind | null): Result {
    return this.#loosening.restore(result, violations);
  }

  /**
   * The slacks in `x`, which the multipliers belong to. But nothing holds down one whose weight is 0,
   * and those of an unfinished iterate need not cover its violations, so there they are measured.
   */
  violationsAt(x: Float64Array, isFinished: boolean, tolerance: number): ByKind {
    const sizes = slackSizes(this.problem, this.prices, x);
    const parts = KINDS.map(({ name, of }, kind) => {
      const constraints = of(this.original);
      const amounts = new Float64Array(constraints.count);
      this.#slacks[kind].forEach((column, i) => {
        if (column === KEPT) return;
        const amount =
          isFinished && this.prices[column] > 0
            ? (constraints.given?.(column, x) ?? x[column])
            : constraints.excess(i, x);
        if (amount > toleranceAt(sizes[column], tolerance)) amounts[i] = amount;
      });
      return [name, readVector(amounts, 0, amounts.length)];
    });
    return Object.fromEntries(parts) as ByKind;
  }

  /** Σ weight × violation. */
  priceOf(violations: ByKind): number {
    let total = 0;
    for (const { name } of KINDS) {
      violations[name].forEach((amount, i) => {
        if (amount > 0) total += this.weights[name][i] * amount;
      });
    }
    return total;
  }
}
