import { apply, entriesOf } from '../apply.js';
import type { Expression, Operand } from '../Expression.js';
import { fold } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { CONVEX, INCREASING } from '../traits.js';

const MAX: Bounded = {
  name: 'max',
  curvature: CONVEX,
  sign: commonSign,
  monotonicity: () => INCREASING,
  value: ([e]) => [fold(e, -Infinity, Math.max)],
  bound: ({ operands: [e] }, limit, form) => form.atMost(e, limit),
};

/** The largest entry. Convex. To compare two expressions entry by entry, see `maximum`. */
export function max(operand: Operand, ...others: never[]): Expression<ScalarShape> {
  return apply(MAX, [entriesOf(operand, others, 'max')], SCALAR, undefined);
}
