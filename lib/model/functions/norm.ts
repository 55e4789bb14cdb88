import { apply, isExpression, toExpression } from '../apply.js';
import { constant } from '../constant.js';
import { describe } from '../describe.js';
import { modelError, refuseOthers, show } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import { fold, sumOfSquares } from '../numbers.js';
import type { Bounded, Rewritten } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, NONNEGATIVE } from '../traits.js';
import { abs } from './abs.js';
import { sum } from './sum.js';

const NORM = {
  name: 'norm',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
};

const EUCLIDEAN: Bounded = {
  ...NORM,
  value: ([e]) => [Math.sqrt(sumOfSquares(e))],
  bound: (node, limit, form) => form.normAtMost(node.operands[0], limit, 1),
};

const SUM_OF_SIZES: Rewritten = {
  ...NORM,
  format: ([e]) => `norm(${e}, 1)`,
  value: ([e]) => [fold(e, 0, (total, x) => total + Math.abs(x))],
  rewrite: ({ operands: [e] }) => sum(abs(e)),
};

const LARGEST_SIZE: Bounded = {
  ...NORM,
  format: ([e]) => `norm(${e}, Infinity)`,
  value: ([e]) => [fold(e, 0, (largest, x) => Math.max(largest, Math.abs(x)))],
  bound: ({ operands: [e] }, limit, form) => form.sizeAtMost(e, limit),
};

/** ‖e‖ₚ over all the entries: √(Σ eᵢ²) by default, Σ |eᵢ| for 1, and max |eᵢ| for `Infinity`. Convex. */
export function norm(operand: Operand, p = 2, ...others: never[]): Expression<ScalarShape> {
  refuseOthers(
    others,
    'norm',
    'Write norm([x, y, z]) for several parts, or rowNorms(E) for each row',
  );
  const e = toExpression(operand, 'norm');
  const operation =
    p === 2 ? EUCLIDEAN : p === 1 ? SUM_OF_SIZES : p === Infinity ? LARGEST_SIZE : null;
  if (operation === null) {
    const advice = isExpression(p)
      ? '. For the norm of several parts, pass one list: norm([x, y])'
      : '';
    throw modelError(
      `The p of norm(${describe(e)}, p) must be 1, 2 or Infinity, not ${show(p)}${advice}`,
    );
  }
  return e.size === 0 ? constant(0) : apply(operation, [e], SCALAR, undefined);
}
