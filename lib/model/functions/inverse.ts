import { applyToEach } from '../apply.js';
import { constant } from '../constant.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each, inDomain } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { CONVEX, DECREASING, NONNEGATIVE } from '../traits.js';

const INVERSE: Bounded = {
  name: 'inverse',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: () => DECREASING,
  value: ([e]) => each(e, (x) => 1 / inDomain(x)),
  bound: ({ operands: [e] }, limit, form) => form.squaresAtMost(constant(1), limit, e, e.size),
};

/** 1/eᵢ, entry by entry, for eᵢ > 0, which it requires. Convex. */
export function inverse<T extends Operand>(e: T): Expression<ShapeOf<T>> {
  return applyToEach(INVERSE, e, undefined);
}
