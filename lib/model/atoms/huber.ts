import { isPassedByMap } from '../../support/callbacks.js';
import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import { plus, times } from '../graph/arithmetic.js';
import { number } from '../graph/literal.js';
import type { Rewritten } from '../graph/Node.js';
import { awayFromZero } from '../graph/signs.js';
import { CONVEX, NONNEGATIVE } from '../graph/traits.js';
import { modelError, show } from '../shapes/errors.js';
import { each } from '../shapes/numbers.js';
import { SQUARE } from './square.js';

const HUBER: Rewritten<number> = {
  name: 'huber',
  format: ([e], { detail: M }) => `huber(${e}, ${M})`,
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value: ([e], { detail: M }) =>
    each(e, (x) => (Math.abs(x) <= M ? x * x : M * (2 * Math.abs(x) - M))),
  // The least of within² + 2M·beyond, where |e| ≤ within + beyond and beyond ≥ 0.
  rewrite({ operands: [e], dims, detail: M }, form) {
    const [within, beyond] = [form.variable(dims), form.variable(dims)];
    form.sizeAtMost(e, plus(within, beyond));
    form.atMost(number(0), beyond);
    return plus(applyToEach(SQUARE, within, undefined), times(number(2 * M), beyond));
  },
};

/** eᵢ² where |eᵢ| ≤ M, and 2M·|eᵢ| − M² beyond, entry by entry. Convex. */
export function huber<T extends Operand>(
  e: T,
  M = 1,
  ...others: unknown[]
): Expression<ShapeOf<T>> {
  if (isPassedByMap(e, M, others)) return huber(e);
  const operand = lastOperand(e, others, 'huber');
  if (Number.isFinite(M) && M > 0) return new Expression(applyToEach(HUBER, operand, M));
  throw modelError(`The M of huber must be a finite number above 0, not ${show(M)}`);
}
