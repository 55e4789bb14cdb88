import { apply, toExpression } from '../apply.js';
import { constant } from '../constant.js';
import { refuseOthers } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import { sumOfSquares } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, NONNEGATIVE } from '../traits.js';

const SUM_SQUARES: Bounded = {
  name: 'sumSquares',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e]) => [sumOfSquares(e)],
  bound: ({ operands: [e] }, limit, form) => form.squaresAtMost(e, limit, constant(1), 1),
  quadratic: () => 'sum',
};

/** Σ eᵢ², over all the entries. Convex. */
export function sumSquares(e: Operand): Expression<ScalarShape>;
export function sumSquares(e: Operand, ...others: unknown[]): Expression {
  refuseOthers(others, 'sumSquares', 'For several parts, pass one list: sumSquares([x, y])');
  return apply(SUM_SQUARES, [toExpression(e, 'sumSquares')], SCALAR, undefined);
}
