import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import { number } from '../graph/literal.js';
import type { Bounded } from '../graph/Node.js';
import { CONVEX, INCREASING, NONNEGATIVE } from '../graph/traits.js';
import type { NothingMore } from '../shapes/errors.js';
import { each } from '../shapes/numbers.js';

export const POS: Bounded = {
  name: 'pos',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: INCREASING,
  value: ([e]) => each(e, (x) => Math.max(x, 0)),
  bound({ operands: [e] }, limit, form) {
    form.atMost(e, limit);
    form.atMost(number(0), limit, e.size);
  },
};

/** max(eᵢ, 0), entry by entry. Convex. */
export function pos<T extends Operand>(e: T, ...others: NothingMore): Expression<ShapeOf<T>> {
  return new Expression(
    applyToEach(POS, lastOperand(e, others, 'pos', 'For another floor, use maximum'), undefined),
  );
}
