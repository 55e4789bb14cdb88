import { applyToPairs } from '../apply.js';
import { refuseOthers } from '../errors.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { pairs } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import type { Spread } from '../shape.js';
import { CONCAVE, INCREASING, NONNEGATIVE, NONPOSITIVE } from '../traits.js';

const MINIMUM: Bounded = {
  name: 'minimum',
  curvature: CONCAVE,
  sign: ([a, b]) => ((a.sign | b.sign) & NONPOSITIVE) | (a.sign & b.sign & NONNEGATIVE),
  monotonicity: () => INCREASING,
  value: (operands, { size }) => pairs(operands, size, Math.min),
  bound: ({ operands, size }, limit, form) => operands.forEach((e) => form.atMost(limit, e, size)),
};

/** min(aᵢ, bᵢ), entry by entry. Concave. */
export function minimum<A extends Operand, B extends Operand>(
  a: A,
  b: B,
  ...others: never[]
): Expression<Spread<ShapeOf<A>, ShapeOf<B>>> {
  refuseOthers(others, 'minimum', 'Write minimum(a, minimum(b, c))');
  return applyToPairs(MINIMUM, a, b) as Expression<never>;
}
