import { Expression, type Operand, type ShapeOf, toNode } from '../expressions/Expression.js';
import { applyToPairs } from '../graph/conform.js';
import type { Bounded } from '../graph/Node.js';
import { CONVEX, INCREASING, NONNEGATIVE, NONPOSITIVE } from '../graph/traits.js';
import { type NothingMore, refuseOthers } from '../shapes/errors.js';
import { pairs } from '../shapes/numbers.js';
import type { Spread } from '../shapes/shape.js';

const MAXIMUM: Bounded = {
  name: 'maximum',
  curvature: CONVEX,
  sign: ([a, b]) => ((a.sign | b.sign) & NONNEGATIVE) | (a.sign & b.sign & NONPOSITIVE),
  monotonicity: INCREASING,
  value: (operands, { size }) => pairs(operands, size, Math.max),
  bound: ({ operands, size }, limit, form) => operands.forEach((e) => form.atMost(e, limit, size)),
};

/** max(aᵢ, bᵢ), entry by entry. Convex. */
export function maximum<A extends Operand, B extends Operand>(
  a: A,
  b: B,
  ...others: NothingMore
): Expression<Spread<ShapeOf<A>, ShapeOf<B>>> {
  refuseOthers(others, 'maximum', 'Write maximum(a, maximum(b, c))');
  return new Expression(applyToPairs(MAXIMUM, toNode(a, 'maximum'), toNode(b, 'maximum')));
}
