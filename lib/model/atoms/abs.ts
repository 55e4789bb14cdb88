import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import type { Bounded } from '../graph/Node.js';
import { awayFromZero } from '../graph/signs.js';
import { CONVEX, NONNEGATIVE } from '../graph/traits.js';
import type { NothingMore } from '../shapes/errors.js';
import { each } from '../shapes/numbers.js';

export const ABS: Bounded = {
  name: 'abs',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e]) => each(e, Math.abs),
  bound: ({ operands: [e] }, limit, form) => form.sizeAtMost(e, limit),
};

/** |eᵢ|, entry by entry. Convex. */
export function abs<T extends Operand>(e: T, ...others: NothingMore): Expression<ShapeOf<T>> {
  return new Expression(applyToEach(ABS, lastOperand(e, others, 'abs'), undefined));
}
