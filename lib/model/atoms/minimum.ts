import { Expression, type Operand, type ShapeOf, toNode } from '../expressions/Expression.js';
import { applyToPairs } from '../graph/conform.js';
import type { Bounded } from '../graph/Node.js';
import { CONCAVE, INCREASING, NONNEGATIVE, NONPOSITIVE } from '../graph/traits.js';
import { type NothingMore, refuseOthers } from '../shapes/errors.js';
import { pairs } from '../shapes/numbers.js';
import type { Spread } from '../shapes/shape.js';

const MINIMUM: Bounded = {
  name: 'minimum',
  curvature: CONCAVE,
  sign: ([a, b]) => ((a.sign | b.sign) & NONPOSITIVE) | (a.sign & b.sign & NONNEGATIVE),
  monotonicity: INCREASING,
  value: (operands, { size }) => pairs(operands, size, Math.min),
  bound: ({ operands, size }, limit, form) => operands.forEach((e) => form.atMost(limit, e, size)),
};

/** min(aᵢ, bᵢ), entry by entry. Concave. */
export function minimum<A extends Operand, B extends Operand>(
  a: A,
  b: B,
  ...others: NothingMore
): Expression<Spread<ShapeOf<A>, ShapeOf<B>>> {
  refuseOthers(others, 'minimum', 'Write minimum(a, minimum(b, c))');
  return new Expression(applyToPairs(MINIMUM, toNode(a, 'minimum'), toNode(b, 'minimum')));
}
