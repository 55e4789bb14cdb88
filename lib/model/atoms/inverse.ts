import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import { number } from '../graph/literal.js';
import type { Bounded } from '../graph/Node.js';
import { CONVEX, DECREASING, NONNEGATIVE } from '../graph/traits.js';
import type { NothingMore } from '../shapes/errors.js';
import { each, inDomain } from '../shapes/numbers.js';

const INVERSE: Bounded = {
  name: 'inverse',
  curvature: CONVEX,
  hasDomain: true,
  sign: () => NONNEGATIVE,
  monotonicity: DECREASING,
  value: ([e]) => each(e, (x) => 1 / inDomain(x)),
  bound: ({ operands: [e] }, limit, form) => form.squaresAtMost(number(1), limit, e, e.size),
};

/** 1/eᵢ, entry by entry, for eᵢ > 0, which it requires. Convex. */
export function inverse<T extends Operand>(e: T, ...others: NothingMore): Expression<ShapeOf<T>> {
  return new Expression(applyToEach(INVERSE, lastOperand(e, others, 'inverse'), undefined));
}
