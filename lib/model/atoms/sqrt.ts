import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import { number } from '../graph/literal.js';
import type { Rewritten } from '../graph/Node.js';
import { CONCAVE, INCREASING, NONNEGATIVE } from '../graph/traits.js';
import type { NothingMore } from '../shapes/errors.js';
import { each, inDomain } from '../shapes/numbers.js';

const SQRT: Rewritten = {
  name: 'sqrt',
  curvature: CONCAVE,
  hasDomain: true,
  advice:
    'For the root of a sum of squares, use norm; for that of quadForm(e, Q), norm(matmul(squareRoot(Q), e))',
  sign: () => NONNEGATIVE,
  monotonicity: INCREASING,
  value: ([e]) => each(e, (x) => Math.sqrt(inDomain(x))),
  rewrite({ operands: [e], dims }, form) {
    const root = form.variable(dims);
    form.squaresAtMost(root, e, number(1), e.size);
    return root;
  },
};

/** √eᵢ, entry by entry, for eᵢ ≥ 0, which it requires. Concave. */
export function sqrt<T extends Operand>(e: T, ...others: NothingMore): Expression<ShapeOf<T>> {
  return new Expression(applyToEach(SQRT, lastOperand(e, others, 'sqrt'), undefined));
}
