import { applyToEach } from '../apply.js';
import { constant } from '../constant.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, NONNEGATIVE } from '../traits.js';

const SQUARE: Bounded = {
  name: 'square',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e]) => each(e, (x) => x * x),
  bound: ({ operands: [e] }, limit, form) => form.squaresAtMost(e, limit, constant(1), e.size),
  quadratic: () => 'each',
};

/** eᵢ², entry by entry. Convex. */
export function square<T extends Operand>(e: T): Expression<ShapeOf<T>> {
  return applyToEach(SQUARE, e, undefined);
}
