import { apply, shaped, toExpression } from '../apply.js';
import { modelError } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Linear } from '../Operation.js';
import type { VectorShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { INCREASING } from '../traits.js';

const ROW_SUMS: Linear = {
  name: 'rowSums',
  sign: commonSign,
  monotonicity: () => INCREASING,
  expand({ operands: [e] }, row, weight, terms) {
    const cols = e.shape[1] as number;
    for (let j = 0; j < cols; j++) terms.add(e, row * cols + j, weight);
  },
};

/** Σⱼ Eᵢⱼ for each row i. For the columns' sums, pass `E.transposed()`. */
export function rowSums(matrix: Operand): Expression<VectorShape> {
  const e = toExpression(matrix, 'rowSums');
  if (e.shape.length !== 2) throw modelError(`rowSums needs a matrix, but ${shaped(e)}`);
  return apply(ROW_SUMS, [e], [e.shape[0]] as const, undefined);
}
