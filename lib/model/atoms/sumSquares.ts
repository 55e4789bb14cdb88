import { Expression, lastOperand, type Operand } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { number } from '../graph/literal.js';
import type { Bounded } from '../graph/Node.js';
import { awayFromZero } from '../graph/signs.js';
import { CONVEX, NONNEGATIVE } from '../graph/traits.js';
import { SCALAR } from '../shapes/Dimensions.js';
import type { NothingMore } from '../shapes/errors.js';
import { sumOfSquares } from '../shapes/numbers.js';
import type { ScalarShape } from '../shapes/shape.js';

export const SUM_SQUARES: Bounded = {
  name: 'sumSquares',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e]) => [sumOfSquares(e)],
  bound: ({ operands: [e] }, limit, form) => form.squaresAtMost(e, limit, number(1), 1),
  quadratic: () => 'sum',
};

/** Σ eᵢ², over all the entries. Convex. */
export function sumSquares(operand: Operand, ...others: NothingMore): Expression<ScalarShape> {
  const advice =
    'For several parts, pass one list: sumSquares([x, y]). Along an axis, write sum(square(e), axis)';
  const e = lastOperand(operand, others, 'sumSquares', advice);
  return new Expression(apply(SUM_SQUARES, [e], SCALAR, undefined));
}
