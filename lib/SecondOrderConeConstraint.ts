import { inputError } from './input/messages.js';
import type { SparseMatrix } from './SparseMatrix.js';
import type { Cone } from './types.js';

/** A cone's own copy of a vector or matrix: dense data as a list or its rows, or a `SparseMatrix`. */
export type ConePart =
  readonly number[] | Float64Array | readonly (readonly number[] | Float64Array)[] | SparseMatrix;

/** Only this module has it, so that `new` from JavaScript is refused. */
const KEY = Symbol();

/** The constraint ‖A x − b‖ ≤ d'x − gamma. Make one with `secondordercone`. An absent part is `[]`. */
export class SecondOrderConeConstraint implements Cone {
  declare readonly A: ConePart;
  declare readonly b: ConePart;
  declare readonly d: ConePart;
  declare readonly gamma: number;

  /** @internal */
  static of(A: ConePart, b: ConePart, d: ConePart, gamma: number): SecondOrderConeConstraint {
    // Not by its name, which the bundler would then change.
    return new this(KEY, A, b, d, gamma);
  }

  private constructor(key: symbol, A: ConePart, b: ConePart, d: ConePart, gamma: number) {
    if (key !== KEY)
      throw inputError('Make a cone with secondordercone(A, b, d, gamma), not with new');
    this.A = A;
    this.b = b;
    this.d = d;
    this.gamma = gamma;
  }
}
