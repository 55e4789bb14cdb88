import type { FlatProblem } from '../input/FlatProblem.js';
import { readVector } from '../solve/result.js';
import type { Result } from '../types.js';
import { type KindName, KINDS } from './kinds.js';
import { Loosening } from './Loosening.js';
import type { FlatWeights } from './weights.js';

/** A problem with a slack in each constraint that may give way, and the way back from its answer. */
export class ElasticForm {
  readonly problem: FlatProblem;
  readonly prices: Float64Array;
  readonly #loosening: Loosening;
  /** For each kind: the slacks of constraint i are columns `first[i]` to `first[i + 1] - 1`. */
  readonly #firstSlacks: Int32Array[];

  constructor(
    private readonly original: FlatProblem,
    weights: FlatWeights,
  ) {
    const loosening = new Loosening(original);
    this.#firstSlacks = KINDS.map(({ name, of }) => {
      const constraints = of(original);
      const first = new Int32Array(constraints.count + 1).fill(loosening.columns);
      weights[name].forEach((weight, i) => {
        if (weight < Infinity) constraints.loosen(i, weight, loosening);
        first[i + 1] = loosening.columns;
      });
      return first;
    });
    this.#loosening = loosening;
    this.problem = loosening.problem();
    this.prices = loosening.prices();
  }

  restore(result: Result): Result {
    return this.#loosening.restore(result);
  }

  /** `x` is a point of the elastic problem. */
  violations(x: Float64Array, tolerance: number): Record<KindName, Float64Array> {
    const parts = KINDS.map(({ name, of }, kind) => {
      const constraints = of(this.original);
      const first = this.#firstSlacks[kind];
      const amounts = new Float64Array(constraints.count);
      for (let i = 0; i < amounts.length; i++) {
        for (let j = first[i]; j < first[i + 1]; j++) amounts[i] += x[j];
        if (first[i] === first[i + 1] || this.prices[first[i]] > 0) continue;
        // Nothing holds down a slack that is free of charge, so x must tell how much of it is used.
        const excess = constraints.excess(i, x);
        amounts[i] = excess > tolerance ? excess : 0;
      }
      return [name, readVector(amounts, 0, amounts.length)];
    });
    return Object.fromEntries(parts) as Record<KindName, Float64Array>;
  }
}
