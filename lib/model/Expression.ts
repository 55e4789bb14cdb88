import type { Matrix } from '../index.js';
import { Constraint } from './Constraint.js';
import { describe } from './describe.js';
import { modelError, refuseOthers } from './errors.js';
import { dividedBy } from './functions/dividedBy.js';
import { at, column, pick, row, slice, transposed } from './functions/indexing.js';
import { minus, negated, plus } from './functions/plus.js';
import { times } from './functions/times.js';
import type { Model } from './Model.js';
import type { Operation } from './Operation.js';
import type { MatrixShape, ScalarShape, Shape, Spread, VectorShape } from './shape.js';
import { sizeOf } from './shape.js';
import { AFFINE, HAS_PARAMETER, HAS_VARIABLE, IS_LINEAR, IS_SCALAR, ZERO } from './traits.js';

/**
 * What functions and methods take: an expression, a number, any vector or matrix that `coneprog`
 * takes, or a list of expressions and numbers, which is stacked into a vector.
 */
export type Operand = Expression | Matrix | readonly (Expression | number)[];

/** The shape that an operand has as an expression. */
export type ShapeOf<T> =
  T extends Expression<infer S>
    ? S
    : T extends number
      ? ScalarShape
      : T extends ArrayLike<number | Expression>
        ? VectorShape
        : MatrixShape;

/** A scalar, vector or matrix that depends on a model's variables and parameters. It is immutable. */
export class Expression<out S extends Shape = Shape> {
  /** `[]`, `[n]` or `[rows, cols]`. */
  readonly shape: S;
  /** @internal */
  readonly operation: Operation;
  /** @internal What the operation needs beside its operands, such as an index or an exponent. */
  readonly detail: unknown;
  /** @internal The bits of traits.ts. */
  readonly traits: number;
  /** @internal Null if it holds no variable or parameter of the user's. */
  readonly model: Model | null;
  /** @internal The last walk of `ConicForm` to come here. A Map would double the time to compile. */
  walk: symbol | null = null;
  /** @internal What that walk noted, or for one entry of a variable, its place. */
  slot = 0;
  // A loop makes millions of expressions, and most of its time goes to the garbage collector.
  // So one or two operands are held without an array, which would be two more objects.
  readonly #first: Expression | readonly Expression[];
  readonly #second: Expression | null;

  /** @internal */
  constructor(
    operation: Operation,
    operands: readonly Expression[],
    detail: unknown,
    shape: S,
    traits: number,
    model: Model | null,
  ) {
    this.shape = shape.length === 0 ? shape : Object.freeze(shape);
    this.operation = operation;
    this.#first = operands.length === 1 || operands.length === 2 ? operands[0] : operands;
    this.#second = operands.length === 2 ? operands[1] : null;
    this.detail = detail;
    this.traits = shape.length === 0 ? traits | IS_SCALAR : traits;
    this.model = model;
  }

  /** @internal */
  get operands(): readonly Expression[] {
    const first = this.#first;
    if (!(first instanceof Expression)) return first;
    return this.#second === null ? [first] : [first, this.#second];
  }

  /** @internal */
  get size(): number {
    return this.isScalar ? 1 : sizeOf(this.shape);
  }

  /** @internal */
  get sign(): number {
    return this.traits & ZERO;
  }

  /** @internal */
  get isAffine(): boolean {
    return (this.traits & AFFINE) === AFFINE;
  }

  /** @internal It holds no variable, but may hold parameters. */
  get isConstant(): boolean {
    return (this.traits & HAS_VARIABLE) === 0;
  }

  /** @internal */
  get hasParameter(): boolean {
    return (this.traits & HAS_PARAMETER) !== 0;
  }

  /** @internal Its own operation is `Linear`. A bit is far quicker to test than the operation. */
  get isLinear(): boolean {
    return (this.traits & IS_LINEAR) !== 0;
  }

  /** @internal */
  get isScalar(): boolean {
    return (this.traits & IS_SCALAR) !== 0;
  }

  /** this + other */
  plus<T extends Operand>(other: T, ...others: never[]): Expression<Spread<S, ShapeOf<T>>> {
    refuseOthers(others, 'plus', 'For several terms, use sum([x, y, z])');
    return plus(this, other) as Expression<never>;
  }

  /** this − other */
  minus<T extends Operand>(other: T, ...others: never[]): Expression<Spread<S, ShapeOf<T>>> {
    refuseOthers(others, 'minus', 'For several terms, use sum([x, y, z])');
    return minus(this, other) as Expression<never>;
  }

  /** this · other, entry by entry. One of the two holds no variable. For a matrix product, see `matmul`. */
  times<T extends Operand>(other: T): Expression<Spread<S, ShapeOf<T>>> {
    return times(this, other) as Expression<never>;
  }

  /** this / divisor, entry by entry. The divisor holds no variable; for 1/x, see `inverse`. */
  dividedBy<T extends Operand>(divisor: T): Expression<Spread<S, ShapeOf<T>>> {
    return dividedBy(this, divisor) as Expression<never>;
  }

  /** −this */
  negated(): Expression<S> {
    return negated(this) as Expression<S>;
  }

  /** A matrix with its rows as columns. A scalar or vector stays as it is. */
  transposed(): Expression<S> {
    return transposed(this) as Expression<S>;
  }

  /** Entry i of a vector, or entry (i, j) of a matrix. Indices start at 0. */
  at(i: number, j?: number): Expression<ScalarShape> {
    return at(this, i, j);
  }

  /** A vector's entries, or a matrix's rows, from `from` up to but not including `to` (the end). */
  slice(from: number, to?: number): Expression<S> {
    return slice(this, from, to) as Expression<S>;
  }

  /** A vector's entries, or a matrix's rows, at the given indices. They may repeat. */
  pick(indices: ArrayLike<number>): Expression<S> {
    return pick(this, indices) as Expression<S>;
  }

  /** Row i of a matrix, as a vector. */
  row(i: number): Expression<VectorShape> {
    return row(this, i);
  }

  /** Column j of a matrix, as a vector. */
  column(j: number): Expression<VectorShape> {
    return column(this, j);
  }

  /** The constraint this ≤ limit, entry by entry, for `model.constrain`: convex ≤ concave. */
  le<T extends Operand>(limit: T): Constraint<Spread<S, ShapeOf<T>>> {
    return new Constraint(this, '<=', limit);
  }

  /** The constraint this ≥ limit, entry by entry, for `model.constrain`: concave ≥ convex. */
  ge<T extends Operand>(limit: T): Constraint<Spread<S, ShapeOf<T>>> {
    return new Constraint(this, '>=', limit);
  }

  /** The constraint this = other, entry by entry, for `model.constrain`. Both sides are affine. */
  eq<T extends Operand>(other: T): Constraint<Spread<S, ShapeOf<T>>> {
    return new Constraint(this, '=', other);
  }

  /** The formula, in the model's own names. A long one is cut short. */
  toString(): string {
    return describe(this);
  }

  /** @internal `x + 1` and `x <= 1` would otherwise give a string and a boolean, silently. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return describe(this);
    throw modelError(
      `JavaScript's operators do not work on the expression ${describe(this)}. ` +
        'Use plus, minus, times, dividedBy, le, ge and eq, or solution.value for its number',
    );
  }

  /** @internal What `console.log` shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Expression [${this.shape.join(', ')}] ${describe(this)}`;
  }
}
