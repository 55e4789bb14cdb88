import { Expression, lastOperand, type Operand } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { asVector } from '../graph/conform.js';
import { shaped } from '../graph/describe.js';
import type { Linear } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { INCREASING } from '../graph/traits.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { modelError, type NothingMore, show } from '../shapes/errors.js';
import type { MatrixShape } from '../shapes/shape.js';

const REPEAT: Linear = {
  name: 'repeat',
  format: ([e], { shape }) => `repeat(${e}, ${shape[0]})`,
  rereads: () => true,
  sign: commonSign,
  monotonicity: INCREASING,
  expand: ({ operands: [e] }, entry, weight, terms) => terms.add(e, entry % e.size, weight),
};

/** The matrix with `count` rows, each of which is the given vector. For columns, transpose it. */
export function repeat(
  vector: Operand,
  count: number,
  ...others: NothingMore
): Expression<MatrixShape> {
  const e = asVector(lastOperand(vector, others, 'repeat'));
  if (e.dims.rank > 1) throw modelError(`repeat needs a vector, but ${shaped(e)}`);
  if (!Number.isInteger(count) || count < 0)
    throw modelError(`The count of repeat must be an integer ≥ 0, not ${show(count)}`);
  const dims = dimensionsOf([count, e.size]).checked('The result of repeat');
  return new Expression(apply(REPEAT, [e], dims, undefined));
}
