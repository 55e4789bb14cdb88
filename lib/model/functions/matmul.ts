import { apply, checkOneIsConstant, shaped, toExpression } from '../apply.js';
import { isLiteral } from '../constant.js';
import { modelError } from '../errors.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import type { Linear } from '../Operation.js';
import {
  checkSize,
  type MatrixShape,
  type ScalarShape,
  type Shape,
  type VectorShape,
} from '../shape.js';
import { signOfProduct } from '../traits.js';

/** The shape of a matrix product: a vector on either side takes one dimension away. */
export type Product<A extends Shape, B extends Shape> = A extends MatrixShape
  ? B
  : B extends MatrixShape
    ? VectorShape
    : ScalarShape;

/** The number of the operand whose entries are the coefficients. */
type Factor = 0 | 1;

const MATMUL: Linear<Factor> = {
  name: 'matmul',
  rereads: () => true,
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

/**
 * The matrix product A B. One of the two holds no variable, and a sparse one stays sparse.
 * A vector is a row on the left, and a column on the right.
 */
export function matmul<A extends Operand, B extends Operand>(
  A: A,
  B: B,
): Expression<Product<ShapeOf<A>, ShapeOf<B>>> {
  const [a, b] = [toExpression(A, 'matmul'), toExpression(B, 'matmul')];
  checkOneIsConstant(a, b, 'matmul');
  if (a.shape.length === 0 || b.shape.length === 0 || a.shape.at(-1) !== b.shape[0]) {
    const advice =
      a.shape.length * b.shape.length === 0
        ? 'For a scalar, use times'
        : 'Perhaps one should be transposed';
    throw modelError(
      `matmul needs as many columns on the left as rows on the right, but ${shaped(a)} and ${shaped(b)}. ${advice}`,
    );
  }
  const shape = [...a.shape.slice(0, -1), ...b.shape.slice(1)] as readonly number[] as Shape;
  checkSize(shape, 'The result of matmul');
  const isRightSparse = isLiteral(b) && b.detail.triplets !== null;
  return apply(MATMUL, [a, b], shape as never, a.isConstant && !isRightSparse ? 0 : 1);
}
