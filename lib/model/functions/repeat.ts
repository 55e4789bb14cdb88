import { apply, shaped, toExpression } from '../apply.js';
import { asVector } from '../constant.js';
import { modelError, show } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { checkSize, type MatrixShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { INCREASING } from '../traits.js';

const REPEAT: Linear = {
  name: 'repeat',
  format: ([e], { shape }) => `repeat(${e}, ${shape[0]})`,
  rereads: () => true,
  sign: commonSign,
  monotonicity: () => INCREASING,
  expand: ({ operands: [e] }, entry, weight, terms) => terms.add(e, entry % e.size, weight),
};

/** The matrix with `count` rows, each of which is the given vector. For columns, transpose it. */
export function repeat(vector: Operand, count: number): Expression<MatrixShape> {
  const e = asVector(toExpression(vector, 'repeat'));
  if (e.shape.length === 2) throw modelError(`repeat needs a vector, but ${shaped(e)}`);
  if (!Number.isInteger(count) || count < 0)
    throw modelError(`The count of repeat must be an integer ≥ 0, not ${show(count)}`);
  const shape = [count, e.size] as const;
  checkSize(shape, 'The result of repeat');
  return apply(REPEAT, [e], shape, undefined);
}
