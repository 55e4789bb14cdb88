import { applyToEach } from '../apply.js';
import { constant } from '../constant.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each, inDomain } from '../numbers.js';
import type { Rewritten } from '../Operation.js';
import { CONCAVE, INCREASING, NONNEGATIVE } from '../traits.js';

const SQRT: Rewritten = {
  name: 'sqrt',
  curvature: CONCAVE,
  advice: 'For the root of a sum of squares, use norm',
  sign: () => NONNEGATIVE,
  monotonicity: () => INCREASING,
  value: ([e]) => each(e, (x) => Math.sqrt(inDomain(x))),
  rewrite({ operands: [e], shape }, form) {
    const root = form.variable(shape);
    form.squaresAtMost(root, e, constant(1), e.size);
    return root;
  },
};

/** √eᵢ, entry by entry, for eᵢ ≥ 0, which it requires. Concave. */
export function sqrt<T extends Operand>(e: T): Expression<ShapeOf<T>> {
  return applyToEach(SQRT, e, undefined);
}
