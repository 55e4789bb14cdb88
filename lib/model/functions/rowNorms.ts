import { apply, shaped, toExpression } from '../apply.js';
import { modelError } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import { sumOfSquares, tabulate } from '../numbers.js';
import type { Bounded } from '../Operation.js';
import type { VectorShape } from '../shape.js';
import { awayFromZero } from '../signs.js';
import { CONVEX, NONNEGATIVE } from '../traits.js';

const ROW_NORMS: Bounded = {
  name: 'rowNorms',
  curvature: CONVEX,
  sign: () => NONNEGATIVE,
  monotonicity: awayFromZero,
  value([e], { size }) {
    const cols = e.length / size;
    return tabulate(size, (i) => Math.sqrt(sumOfSquares(e.slice(i * cols, (i + 1) * cols))));
  },
  bound: (node, limit, form) => form.normAtMost(node.operands[0], limit, node.size),
};

/** √(Σⱼ Eᵢⱼ²) for each row i: one cone a row. Convex. */
export function rowNorms(matrix: Operand): Expression<VectorShape> {
  const e = toExpression(matrix, 'rowNorms');
  if (e.shape.length !== 2) {
    throw modelError(`rowNorms needs a matrix, but ${shaped(e)}. Make one with columns([x, y])`);
  }
  return apply(ROW_NORMS, [e], [e.shape[0]] as const, undefined);
}
