import { Expression, lastOperand, type Operand } from '../expressions/Expression.js';
import { apply, applyToEach } from '../graph/apply.js';
import { minus, plus, times } from '../graph/arithmetic.js';
import { shaped } from '../graph/describe.js';
import { number } from '../graph/literal.js';
import type { Rewritten } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { CONVEX, INCREASING } from '../graph/traits.js';
import { SCALAR } from '../shapes/Dimensions.js';
import { modelError, type NothingMore, show } from '../shapes/errors.js';
import type { ScalarShape } from '../shapes/shape.js';
import { POS } from './pos.js';
import { total } from './sum.js';

const SUM_LARGEST: Rewritten<number> = {
  name: 'sumLargest',
  format: ([e], { detail: k }) => `sumLargest(${e}, ${k})`,
  curvature: CONVEX,
  sign: commonSign,
  monotonicity: INCREASING,
  value([e], { detail: k }) {
    const falling = new Float64Array(e).sort().reverse();
    return [
      falling.reduce((total, x, rank) => (rank < k ? total + Math.min(1, k - rank) * x : total), 0),
    ];
  },
  // The least of k·level + Σ max(eᵢ − level, 0) is reached where the level is the k-th largest entry.
  rewrite({ operands: [e], detail: k }, form) {
    if (k === e.size) return total(e);
    const level = form.variable(SCALAR);
    return plus(times(number(k), level), total(applyToEach(POS, minus(e, level), undefined)));
  },
};

/** The sum of the k largest entries. A fractional k takes that fraction of the last one. Convex. */
export function sumLargest(
  operand: Operand,
  k: number,
  ...others: NothingMore
): Expression<ScalarShape> {
  const e = lastOperand(operand, others, 'sumLargest');
  if (typeof k === 'number' && k > 0 && k <= e.size)
    return new Expression(apply(SUM_LARGEST, [e], SCALAR, k));
  throw modelError(
    `${shaped(e)}, so the k of sumLargest must be above 0 and at most ${e.size}, not ${show(k)}`,
  );
}
