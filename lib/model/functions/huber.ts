import { applyToEach } from '../apply.js';
import { constant } from '../constant.js';
import { modelError, show } from '../errors.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each } from '../numbers.js';
import type { Rewritten } from '../Operation.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, NONNEGATIVE } from '../traits.js';
import { square } from './square.js';

const HUBER: Rewritten<number> = {
  name: 'huber',
  format: ([e], { detail: M }) => `huber(${e}, ${M})`,
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e], { detail: M }) =>
    each(e, (x) => (Math.abs(x) <= M ? x * x : M * (2 * Math.abs(x) - M))),
  // The least of within² + 2M·beyond, where |e| ≤ within + beyond and beyond ≥ 0.
  rewrite({ operands: [e], shape, detail: M }, form) {
    const [within, beyond] = [form.variable(shape), form.variable(shape)];
    form.sizeAtMost(e, within.plus(beyond));
    form.atMost(constant(0), beyond);
    return square(within).plus(beyond.times(2 * M));
  },
};

/** eᵢ² where |eᵢ| ≤ M, and 2M·|eᵢ| − M² beyond, entry by entry. Convex. */
export function huber<T extends Operand>(e: T, M = 1): Expression<ShapeOf<T>> {
  if (Number.isFinite(M) && M > 0) return applyToEach(HUBER, e, M);
  throw modelError(`The M of huber must be a finite number above 0, not ${show(M)}`);
}
