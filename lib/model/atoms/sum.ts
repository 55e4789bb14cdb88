import {
  Expression,
  isExpression,
  lastOperand,
  type Operand,
  type Reduced,
  type ShapeOf,
  toNode,
  toNodes,
} from '../expressions/Expression.js';
import { type AlongAny, readReduction, type Reduction } from '../graph/along.js';
import { apply } from '../graph/apply.js';
import { conformAll } from '../graph/conform.js';
import { matrixShape } from '../graph/indexing.js';
import type { Linear, Node } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { INCREASING } from '../graph/traits.js';
import { SCALAR } from '../shapes/Dimensions.js';
import { type NothingMore, refuseOthers } from '../shapes/errors.js';
import type { ScalarShape, Shape, VectorShape } from '../shapes/shape.js';

export const SUM: Linear<string> = {
  name: 'sum',
  format: ([e], { detail }) => `sum(${e}${detail})`,
  sign: commonSign,
  monotonicity: INCREASING,
  expand({ operands, size }, entry, weight, terms) {
    const e = operands[0];
    const width = e.size / size;
    for (let k = entry * width, end = k + width; k < end; k++) terms.add(e, k, weight);
  },
};

const ROW_SUMS: Linear<string> = { ...SUM, format: ([e]) => `rowSums(${e})` };

const SUM_OF_LIST: Linear<string> = {
  ...SUM,
  format: (texts) => `sum([${texts.join(', ')}])`,
  expand({ operands }, entry, weight, terms) {
    for (const e of operands) terms.add(e, entry, weight);
  },
};

export const summed = ({ operand, dims, text }: Reduction): Node =>
  apply(SUM, [operand], dims, text);

export const total = (e: Node): Node => apply(SUM, [e], SCALAR, '');

/** The sums along an axis or several, which the result loses; or of each row or column. */
export function sum<T extends Operand, const A extends AlongAny>(
  e: T,
  along: A,
): Expression<Reduced<ShapeOf<T>, A>>;
/** e₀ + e₁ + …, of a list of expressions. Like `plus`, it adds vectors entry by entry. */
export function sum<S extends Shape = ScalarShape>(
  list: readonly (Expression<S> | number)[],
): Expression<S>;
/** Σ eᵢ, over all the entries. */
export function sum(e: Operand): Expression<ScalarShape>;
export function sum(operand: Operand, ...others: unknown[]): Expression {
  const advice =
    "Write sum([x, y]) for several terms, sum(e, axis) along an axis, or sum(E, 'eachRow')";
  if (!Array.isArray(operand) || !operand.some(isExpression))
    return new Expression(summed(readReduction(toNode(operand, 'sum'), others, 'sum', advice)));
  refuseOthers(
    others,
    'sum',
    'A list is added entry by entry; along an axis, write sum(sum([x, y]), axis)',
  );
  const { parts, dims } = conformAll(toNodes(operand, 'sum'), 'sum');
  return new Expression(apply(SUM_OF_LIST, parts, dims, ''));
}

/** Σⱼ Eᵢⱼ for each row i, as `sum(E, 'eachRow')` gives. */
export function rowSums(matrix: Operand, ...others: NothingMore): Expression<VectorShape> {
  const e = lastOperand(matrix, others, 'rowSums', "For the columns, write sum(E, 'eachColumn')");
  matrixShape(e, 'rowSums');
  return new Expression(apply(ROW_SUMS, [e], e.dims.replaced(1), ''));
}
