import { Expression, lastOperand, type Operand, toNode } from '../expressions/Expression.js';
import { apply, checkOneIsConstant } from '../graph/apply.js';
import { TIMES } from '../graph/arithmetic.js';
import { asVector } from '../graph/conform.js';
import { shaped } from '../graph/describe.js';
import type { Linear } from '../graph/Node.js';
import { step, view } from '../graph/view.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { modelError, type NothingMore } from '../shapes/errors.js';
import type { MatrixShape } from '../shapes/shape.js';

/** Its operands are those of `TIMES`. Its detail is whether the user wrote them the other way round. */
const OUTER: Linear<boolean> = {
  ...(TIMES as Linear<unknown>),
  name: 'outer',
  precedence: undefined,
  format: (texts, { detail }) => `outer(${(detail ? texts.toReversed() : texts).join(', ')})`,
};

/** The matrix of aᵢ bⱼ, for two vectors. One of them holds no variable. */
export function outer(
  left: Operand,
  right: Operand,
  ...others: NothingMore
): Expression<MatrixShape> {
  const [a, b] = [toNode(left, 'outer'), lastOperand(right, others, 'outer')].map(asVector);
  for (const e of [a, b])
    if (e.dims.rank !== 1) throw modelError(`outer needs two vectors, but ${shaped(e)}`);
  checkOneIsConstant(a, b, 'outer');
  const [rows, cols] = [a.dims.list[0], b.dims.list[0]];
  const dims = dimensionsOf([rows, cols]).checked('The result of outer');
  const operands = [
    view(a, [step(rows, 1), step(cols, 0)], null),
    view(b, [step(rows, 0), step(cols, 1)], null),
  ];
  return new Expression(
    apply(OUTER, a.isConstant ? operands : operands.reverse(), dims, !a.isConstant),
  );
}
