import { apply, entriesOf } from '../apply.js';
import type { Expression, Operand } from '../Expression.js';
import { fold } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { CONCAVE, INCREASING } from '../traits.js';

const MIN: Bounded = {
  name: 'min',
  curvature: CONCAVE,
  sign: commonSign,
  monotonicity: () => INCREASING,
  value: ([e]) => [fold(e, Infinity, Math.min)],
  bound: ({ operands: [e] }, limit, form) => form.atMost(limit, e),
};

/** The smallest entry. Concave. To compare two expressions entry by entry, see `minimum`. */
export function min(operand: Operand, ...others: never[]): Expression<ScalarShape> {
  return apply(MIN, [entriesOf(operand, others, 'min')], SCALAR, undefined);
}
