import { apply, shaped, toExpression } from '../apply.js';
import { modelError, show } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Rewritten } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { CONVEX, INCREASING } from '../traits.js';
import { pos } from './pos.js';
import { sum } from './sum.js';

const SUM_LARGEST: Rewritten<number> = {
  name: 'sumLargest',
  format: ([e], { detail: k }) => `sumLargest(${e}, ${k})`,
  curvature: CONVEX,
  sign: commonSign,
  monotonicity: () => INCREASING,
  value([e], { detail: k }) {
    const falling = new Float64Array(e).sort().reverse();
    return [
      falling.reduce((total, x, rank) => (rank < k ? total + Math.min(1, k - rank) * x : total), 0),
    ];
  },
  // The least of k·level + Σ max(eᵢ − level, 0) is reached where the level is the k-th largest entry.
  rewrite({ operands: [e], detail: k }, form) {
    if (k === e.size) return sum(e);
    const level = form.variable(SCALAR);
    return level.times(k).plus(sum(pos(e.minus(level))));
  },
};

/** The sum of the k largest entries. A fractional k takes that fraction of the last one. Convex. */
export function sumLargest(operand: Operand, k: number): Expression<ScalarShape> {
  const e = toExpression(operand, 'sumLargest');
  if (typeof k === 'number' && k > 0 && k <= e.size) return apply(SUM_LARGEST, [e], SCALAR, k);
  throw modelError(
    `${shaped(e)}, so the k of sumLargest must be above 0 and at most ${e.size}, not ${show(k)}`,
  );
}
