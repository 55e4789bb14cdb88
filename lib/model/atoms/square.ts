import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import { number } from '../graph/literal.js';
import type { Bounded } from '../graph/Node.js';
import { awayFromZero } from '../graph/signs.js';
import { CONVEX, NONNEGATIVE } from '../graph/traits.js';
import type { NothingMore } from '../shapes/errors.js';
import { each } from '../shapes/numbers.js';

export const SQUARE: Bounded = {
  name: 'square',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e]) => each(e, (x) => x * x),
  bound: ({ operands: [e] }, limit, form) => form.squaresAtMost(e, limit, number(1), e.size),
  quadratic: () => 'each',
};

/** eᵢ², entry by entry. Convex. */
export function square<T extends Operand>(e: T, ...others: NothingMore): Expression<ShapeOf<T>> {
  return new Expression(applyToEach(SQUARE, lastOperand(e, others, 'square'), undefined));
}
