import { Expression, type Operand, type ShapeOf, toNode } from '../expressions/Expression.js';
import { apply, checkOneIsConstant } from '../graph/apply.js';
import { spreadOver } from '../graph/conform.js';
import { shaped } from '../graph/describe.js';
import { isLiteral } from '../graph/literal.js';
import type { Linear, Node } from '../graph/Node.js';
import { signOfProduct } from '../graph/traits.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { modelError, type NothingMore, refuseOthers } from '../shapes/errors.js';
import { fold } from '../shapes/numbers.js';
import type { MatrixShape, ScalarShape, Shape, VectorShape } from '../shapes/shape.js';

/** The shape of a matrix product: a vector on either side takes one dimension away. */
export type Product<A extends Shape, B extends Shape> = A extends MatrixShape
  ? B extends MatrixShape
    ? MatrixShape
    : B extends VectorShape
      ? VectorShape
      : B
  : B extends MatrixShape
    ? VectorShape
    : ScalarShape;

/** The number of the operand whose entries are the coefficients. */
type Factor = 0 | 1;

const MATMUL: Linear<Factor> = {
  name: 'matmul',
  rereads: () => true,
  reads(_, { operands, detail }, constants) {
    const lines = (detail === 0 ? operands[1].shape[1] : operands[0].shape.at(-2)) ?? 1;
    return (
      lines * fold(constants.dataOf(operands[detail]).stored, 0, (n, x) => (x === 0 ? n : n + 1))
    );
  },
  sign: ([a, b]) => signOfProduct(a.sign, b.sign),
  monotonicity: (operands, _, factor) => operands[factor].sign,
  expand({ operands, detail }, entry, weight, terms) {
    const inner = operands[1].shape[0] as number;
    const cols = operands[1].shape[1] ?? 1;
    const i = Math.floor(entry / cols);
    const j = entry % cols;
    // Entry (i, j) is Σₖ A[i·inner + k] · B[k·cols + j]. Each operand is read from a base, by a stride.
    const isLeft = detail === 0;
    const e = operands[1 - detail];
    const base = isLeft ? j : i * inner;
    const stride = isLeft ? cols : 1;
    const factor = terms.dataOf(operands[detail]);
    if (factor.triplets !== null) {
      const { start, index, value } = factor.compressed(isLeft ? 'rows' : 'columns');
      for (let k = start[isLeft ? i : j], end = start[(isLeft ? i : j) + 1]; k < end; k++) {
        terms.add(e, base + index[k] * stride, weight * value[k]);
      }
      return;
    }
    const { values } = factor;
    const { hasParameter } = operands[detail];
    for (let k = 0; k < inner; k++) {
      const value = values[isLeft ? i * inner + k : k * cols + j];
      if (value !== 0 || hasParameter) terms.add(e, base + k * stride, weight * value);
    }
  },
};

export function product(a: Node, given: Node): Node {
  checkOneIsConstant(a, given, 'matmul');
  const b = a.dims.hasAxes && given.dims.hasAxes ? inOrderOf(a, given) : given;
  const ranks = [a.dims.rank, b.dims.rank];
  if (ranks.some((rank) => rank === 0 || rank > 2) || a.shape.at(-1) !== b.shape[0]) {
    const advice = ranks.includes(0)
      ? 'For a scalar, use times'
      : Math.max(...ranks) > 2
        ? ALONG_AXIS
        : 'Perhaps one should be transposed';
    throw modelError(
      `matmul needs as many columns on the left as rows on the right, but ${shaped(a)} and ${shaped(b)}. ${advice}`,
    );
  }
  const dims = dimensionsOf([...a.dims.list.slice(0, -1), ...b.dims.list.slice(1)]);
  const isRightSparse = isLiteral(b) && b.detail.triplets !== null;
  const factor = a.isConstant && !isRightSparse ? 0 : 1;
  return apply(MATMUL, [a, b], dims.checked('The result of matmul'), factor);
}

const ALONG_AXIS = 'To multiply along any axis, write sum(A.times(B), axis)';

/** `b`, with the labels of its first axis in the order that the last axis of `a` has. */
function inOrderOf(a: Node, b: Node): Node {
  const inner = a.axes[a.dims.rank - 1];
  if (b.dims.find(inner) === 0) return spreadOver(b, b.dims.replaced(0, inner), 'matmul', a);
  throw modelError(
    `matmul needs the last axis on the left to be the first on the right, but ${shaped(a)} and ${shaped(b)}. ${ALONG_AXIS}`,
  );
}

/**
 * The matrix product A B. One of the two holds no variable, and a sparse one stays sparse.
 * A vector is a row on the left, and a column on the right.
 */
export function matmul<A extends Operand, B extends Operand>(
  A: A,
  B: B,
  ...others: NothingMore
): Expression<Product<ShapeOf<A>, ShapeOf<B>>> {
  refuseOthers(others, 'matmul', 'Write matmul(A, matmul(B, C))');
  return new Expression(product(toNode(A, 'matmul'), toNode(B, 'matmul')));
}
