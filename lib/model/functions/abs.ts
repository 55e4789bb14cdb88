import { applyToEach } from '../apply.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, NONNEGATIVE } from '../traits.js';

const ABS: Bounded = {
  name: 'abs',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e]) => each(e, Math.abs),
  bound: ({ operands: [e] }, limit, form) => form.sizeAtMost(e, limit),
};

/** |eᵢ|, entry by entry. Convex. */
export function abs<T extends Operand>(e: T): Expression<ShapeOf<T>> {
  return applyToEach(ABS, e, undefined);
}
