import { apply, shaped, toExpression } from '../apply.js';
import { isLiteral } from '../constant.js';
import { describe } from '../describe.js';
import { modelError } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import { inDomain, sumOfSquares } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, DECREASING, NONNEGATIVE } from '../traits.js';
import { sumSquares } from './sumSquares.js';

const QUAD_OVER_LIN: Bounded = {
  name: 'quadOverLin',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: (operands, index) => (index === 0 ? awayFromZero(operands, 0) : DECREASING),
  value([e, [y]]) {
    const squares = sumOfSquares(e);
    return [squares === 0 ? 0 * inDomain(y) : squares / inDomain(y)];
  },
  bound: ({ operands: [e, y] }, limit, form) => form.squaresAtMost(e, limit, y, 1),
};

/** Σ eᵢ² / y, for a scalar y ≥ 0, which it requires. Convex. */
export function quadOverLin(operand: Operand, divisor: Operand): Expression<ScalarShape> {
  const [e, y] = [toExpression(operand, 'quadOverLin'), toExpression(divisor, 'quadOverLin')];
  if (y.shape.length > 0) throw modelError(`quadOverLin needs a scalar divisor, but ${shaped(y)}`);
  if (!isLiteral(y)) return apply(QUAD_OVER_LIN, [e, y], SCALAR, undefined);
  const [value] = y.detail.values;
  if (value > 0) return sumSquares(e).dividedBy(value);
  throw modelError(`The divisor of quadOverLin(${describe(e)}, ${value}) must be above 0`);
}
