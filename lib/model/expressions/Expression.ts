// What users hold: typed handles on the nodes and relations of the graph.
import type { Matrix } from '../../index.js';
import type { Along } from '../graph/along.js';
import { dividedBy, minus, negated, plus, times } from '../graph/arithmetic.js';
import { describe } from '../graph/describe.js';
import { at, column, pick, row, slice, transposed } from '../graph/indexing.js';
import { atLabels, select, shift, withAxes } from '../graph/labelled.js';
import { readLiteral } from '../graph/literal.js';
import type { Node } from '../graph/Node.js';
import { type Comparison, COMPARISONS, Relation } from '../graph/Relation.js';
import { stacked } from '../graph/stack.js';
import type { AxisLabels } from '../shapes/AxisLabels.js';
import { modelError, type NothingMore, refuseOthers } from '../shapes/errors.js';
import type {
  AsShape,
  Label,
  MatrixShape,
  On,
  Replaced,
  ScalarShape,
  Shape,
  Spread,
  VectorShape,
} from '../shapes/shape.js';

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

type LengthOf<A> = A extends AxisLabels<infer Name, infer L> ? On<Name, L> : never;

/** The shape of an expression on an axis, or on a list of axes. */
export type ShapeOn<A> = A extends AxisLabels
  ? readonly [LengthOf<A>]
  : A extends readonly [AxisLabels, ...AxisLabels[]]
    ? AsShape<{ readonly [D in keyof A]: LengthOf<A[D]> }>
    : Shape;

/** One label for each of these axes. */
export type LabelsOn<A> =
  A extends AxisLabels<string, infer L>
    ? [L]
    : Extract<
        { -readonly [D in keyof A]: A[D] extends AxisLabels<string, infer L> ? L : never },
        unknown[]
      >;

/** What is left of a shape after a sum along an axis, several axes, or one way of a matrix. */
export type Reduced<S extends Shape, A> =
  A extends AxisLabels<infer Name>
    ? Replaced<S, Name, []>
    : A extends readonly [infer First, ...infer Rest]
      ? Reduced<Reduced<S, First>, Rest>
      : A extends readonly []
        ? S
        : A extends string
          ? VectorShape
          : Shape;

/** The same shape, without axes. */
type Bare<S extends Shape> = AsShape<{ readonly [D in keyof S]: number }>;

const SEVERAL_TERMS = 'For several terms, use sum([x, y, z])';

/** A scalar, vector, matrix or array that depends on a model's variables and parameters. It is immutable. */
export class Expression<out S extends Shape = Shape> {
  readonly #node: Node;

  /** @internal */
  constructor(node: Node) {
    this.#node = node;
  }

  /** @internal */
  get node(): Node {
    return this.#node;
  }

  /** `[]`, `[n]`, `[rows, cols]`, or the length of each axis. */
  get shape(): S {
    return this.#node.shape as S;
  }

  /** The name and labels of each dimension, or none. */
  get axes(): readonly AxisLabels[] {
    return this.#node.axes;
  }

  /** this + other */
  plus<T extends Operand>(other: T, ...others: NothingMore): Expression<Spread<S, ShapeOf<T>>> {
    refuseOthers(others, 'plus', SEVERAL_TERMS);
    return new Expression(plus(this.#node, toNode(other, 'plus')));
  }

  /** this − other */
  minus<T extends Operand>(other: T, ...others: NothingMore): Expression<Spread<S, ShapeOf<T>>> {
    refuseOthers(others, 'minus', SEVERAL_TERMS);
    return new Expression(minus(this.#node, toNode(other, 'minus')));
  }

  /** this · other, entry by entry. One of the two holds no variable. For a matrix product, see `matmul`. */
  times<T extends Operand>(other: T, ...others: NothingMore): Expression<Spread<S, ShapeOf<T>>> {
    refuseOthers(others, 'times', 'Write e.times(a).times(b)');
    return new Expression(times(this.#node, toNode(other, 'times')));
  }

  /** this / divisor, entry by entry. The divisor holds no variable; for 1/x, see `inverse`. */
  dividedBy<T extends Operand>(
    divisor: T,
    ...others: NothingMore
  ): Expression<Spread<S, ShapeOf<T>>> {
    refuseOthers(others, 'dividedBy');
    return new Expression(dividedBy(this.#node, toNode(divisor, 'dividedBy')));
  }

  /** −this */
  negated(...others: NothingMore): Expression<S> {
    refuseOthers(others, 'negated');
    return new Expression(negated(this.#node));
  }

  /** A matrix with its rows as columns: its dimensions in the opposite order. */
  transposed(...others: NothingMore): Expression<S> {
    refuseOthers(others, 'transposed', 'Operands with axes line up in any order');
    return new Expression(transposed(this.#node));
  }

  /** One entry: by a label for each axis, or without axes by indices, which start at 0. */
  at(...place: [first: Label, ...others: (Label | undefined)[]]): Expression<ScalarShape> {
    while (place.length > 1 && place.at(-1) === undefined) place.pop();
    return new Expression((this.#node.dims.hasAxes ? atLabels : at)(this.#node, place));
  }

  /** Every `step`-th entry of a vector, or row of a matrix, from `from` up to but not including `to`. */
  slice(from: number, to?: number, step?: number, ...others: NothingMore): Expression<S> {
    refuseOthers(others, 'slice', 'For columns, use sliceColumns');
    return new Expression(slice(this.#node, 0, from, to, step));
  }

  /** Every `step`-th column of a matrix, from `from` up to but not including `to` (the end). */
  sliceColumns(from: number, to?: number, step?: number, ...others: NothingMore): Expression<S> {
    refuseOthers(others, 'sliceColumns');
    return new Expression(slice(this.#node, 1, from, to, step));
  }

  /** The entries of the first axis at the given indices. They may repeat, so the axes are lost. */
  pick<Own extends Shape & readonly [On, ...On[]]>(
    this: Expression<Own>,
    indices: ArrayLike<number>,
  ): Expression<Bare<Own>>;
  /** A vector's entries, or a matrix's rows, at the given indices. They may repeat. */
  pick(indices: ArrayLike<number>): Expression<S>;
  pick(indices: ArrayLike<number>, ...others: unknown[]): Expression {
    refuseOthers(others, 'pick', 'For columns, transpose first');
    return new Expression(pick(this.#node, indices));
  }

  /** Row i of a matrix, as a vector. */
  row(i: number, ...others: NothingMore): Expression<VectorShape> {
    refuseOthers(others, 'row', 'For several rows, use slice or pick');
    return new Expression(row(this.#node, i));
  }

  /** Column j of a matrix, as a vector. */
  column(j: number, ...others: NothingMore): Expression<VectorShape> {
    refuseOthers(others, 'column', 'For several columns, use sliceColumns');
    return new Expression(column(this.#node, j));
  }

  /** The part at one label of an axis, which the result loses. */
  select<Own extends Shape, Name extends string>(
    this: Expression<Own>,
    axis: AxisLabels<Name>,
    label: Label,
  ): Expression<Replaced<Own, Name, []>>;
  /** The part at several labels of an axis: those listed, or those that pass a test. */
  select<L extends Label>(
    axis: AxisLabels<string, L>,
    labels: ArrayLike<L> | ReadonlySet<L> | ((label: L, position: number) => boolean),
  ): Expression<S>;
  select(axis: unknown, labels: unknown, ...others: unknown[]): Expression {
    refuseOthers(others, 'select', 'For several labels, pass one list');
    return new Expression(select(this.#node, axis, labels));
  }

  /**
   * Along an axis, entry k is this one's entry k − `by`, and `fill` where there is none.
   * `by` is a whole number, or whole numbers on the other axes.
   */
  shift(
    axis: Along,
    by: number | Expression,
    fill: Operand = 0,
    ...others: NothingMore
  ): Expression<S> {
    refuseOthers(others, 'shift');
    const noLimit = fill === Infinity || fill === -Infinity ? fill : undefined;
    return new Expression(
      shift(this.#node, axis, isExpression(by) ? by.node : by, toNode(fill, 'shift', noLimit)),
    );
  }

  /** The same entries without axes, to be lined up by position. */
  withAxes(): Expression<Bare<S>>;
  /** The same entries, by position, on the given axes. */
  withAxes<A extends AxisLabels[]>(...axes: A): Expression<ShapeOn<A>>;
  withAxes(...axes: unknown[]): Expression {
    return new Expression(withAxes(this.#node, axes));
  }

  /** The constraint this ≤ limit, entry by entry, for `model.constrain`: convex ≤ concave. */
  le<T extends Operand>(limit: T, ...others: NothingMore): Constraint<Spread<S, ShapeOf<T>>> {
    return new Constraint(this, '<=', limit, others);
  }

  /** The constraint this ≥ limit, entry by entry, for `model.constrain`: concave ≥ convex. */
  ge<T extends Operand>(limit: T, ...others: NothingMore): Constraint<Spread<S, ShapeOf<T>>> {
    return new Constraint(this, '>=', limit, others);
  }

  /** The constraint this = other, entry by entry, for `model.constrain`. Both sides are affine. */
  eq<T extends Operand>(other: T, ...others: NothingMore): Constraint<Spread<S, ShapeOf<T>>> {
    return new Constraint(this, '=', other, others);
  }

  /** The formula, in the model's own names. A long one is cut short. */
  toString(): string {
    return describe(this.#node);
  }

  /** @internal `x + 1` and `x <= 1` would otherwise give a string and a boolean, silently. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    throw modelError(
      `JavaScript's operators do not work on the expression ${this.toString()}. ` +
        'Use plus, minus, times, dividedBy, le, ge and eq, or solution.value for its number',
    );
  }

  /** @internal What `console.log` shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Expression [${this.#node.dims.list.join(', ')}] ${this.toString()}`;
  }
}

/** What `le`, `ge` and `eq` return. It takes effect once it is given to `model.constrain`. */
export class Constraint<out S extends Shape = Shape> {
  readonly left: Expression;
  readonly relation: Comparison;
  readonly right: Expression;
  /** As of an expression: it holds for each entry. */
  readonly shape: S;
  /** @internal */
  readonly sides: Relation;
  /** @internal The name that it was last added under. */
  name: string | null = null;

  /** @internal */
  constructor(
    left: Expression,
    comparison: Comparison,
    right: unknown,
    others: readonly unknown[],
  ) {
    const { method, noLimit } = COMPARISONS[comparison];
    refuseOthers(others, method, 'A name goes first, as in model.constrain(name, constraint)');
    const sides = new Relation(left.node, comparison, toNode(right, method, noLimit));
    this.left = sides.left === left.node ? left : new Expression(sides.left);
    this.relation = comparison;
    this.right =
      isExpression(right) && sides.right === right.node ? right : new Expression(sides.right);
    this.shape = sides.dims.shape as S;
    this.sides = sides;
  }

  /** The name and labels of each dimension, or none. */
  get axes(): readonly AxisLabels[] {
    return this.sides.dims.axes;
  }

  /** The formula, in the model's own names. A long one is cut short. */
  toString(): string {
    return this.sides.toString();
  }

  /** @internal What `console.log` shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Constraint ${this.toString()}`;
  }
}

/** @internal */
export const isExpression = (value: unknown): value is Expression => value instanceof Expression;

/** @internal `user` is the function that was given `operand`. In a limit, `noLimit` is the infinity that is allowed. */
export function toNode(operand: unknown, user: string, noLimit?: number): Node {
  if (isExpression(operand)) return operand.node;
  if (Array.isArray(operand) && operand.some(isExpression))
    return stacked(toNodes(operand, 'stack'));
  return readLiteral(operand, `the operand of ${user}`, noLimit);
}

/** @internal */
export function toNodes(operands: readonly unknown[], user: string): Node[] {
  const nodes = new Array<Node>(operands.length);
  for (let k = 0; k < nodes.length; k++) nodes[k] = toNode(operands[k], user);
  return nodes;
}

/** @internal The last operand of a function, after which it takes nothing. */
export function lastOperand(
  operand: unknown,
  others: readonly unknown[],
  user: string,
  advice?: string,
): Node {
  refuseOthers(others, user, advice);
  return toNode(operand, user);
}
