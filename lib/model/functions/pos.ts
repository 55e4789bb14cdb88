import { applyToEach } from '../apply.js';
import { constant } from '../constant.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { CONVEX, INCREASING, NONNEGATIVE } from '../traits.js';

const POS: Bounded = {
  name: 'pos',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: () => INCREASING,
  value: ([e]) => each(e, (x) => Math.max(x, 0)),
  bound({ operands: [e] }, limit, form) {
    form.atMost(e, limit);
    form.atMost(constant(0), limit, e.size);
  },
};

/** max(eᵢ, 0), entry by entry. Convex. */
export function pos<T extends Operand>(e: T): Expression<ShapeOf<T>> {
  return applyToEach(POS, e, undefined);
}
