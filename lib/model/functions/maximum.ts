import { applyToPairs } from '../apply.js';
import { refuseOthers } from '../errors.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { pairs } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import type { Spread } from '../shape.js';
import { CONVEX, INCREASING, NONNEGATIVE, NONPOSITIVE } from '../traits.js';

const MAXIMUM: Bounded = {
  name: 'maximum',
  curvature: CONVEX,
  sign: ([a, b]) => ((a.sign | b.sign) & NONNEGATIVE) | (a.sign & b.sign & NONPOSITIVE),
  monotonicity: () => INCREASING,
  value: (operands, { size }) => pairs(operands, size, Math.max),
  bound: ({ operands, size }, limit, form) => operands.forEach((e) => form.atMost(e, limit, size)),
};

/** max(aᵢ, bᵢ), entry by entry. Convex. */
export function maximum<A extends Operand, B extends Operand>(
  a: A,
  b: B,
  ...others: never[]
): Expression<Spread<ShapeOf<A>, ShapeOf<B>>> {
  refuseOthers(others, 'maximum', 'Write maximum(a, maximum(b, c))');
  return applyToPairs(MAXIMUM, a, b) as Expression<never>;
}
