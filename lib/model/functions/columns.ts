import { apply, conform, shaped, toExpression } from '../apply.js';
import { asVector } from '../constant.js';
import { modelError } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { checkSize, type MatrixShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { INCREASING } from '../traits.js';

const COLUMNS: Linear = {
  name: 'columns',
  format: (texts) => `columns([${texts.join(', ')}])`,
  advice: 'Join only convex columns or only concave ones',
  joins: true,
  sign: commonSign,
  monotonicity: () => INCREASING,
  expand({ operands }, entry, weight, terms) {
    terms.add(operands[entry % operands.length], Math.floor(entry / operands.length), weight);
  },
};

/** The matrix whose columns are the given vectors. A scalar fills its column. */
export function columns(vectors: readonly Operand[]): Expression<MatrixShape> {
  if (!Array.isArray(vectors) || vectors.length === 0) {
    throw modelError('columns needs a list of one or more vectors, as in columns([x, y])');
  }
  const operands = Array.from(vectors, (vector) => asVector(toExpression(vector, 'columns')));
  const first = operands.find(({ shape }) => shape.length > 0) ?? operands[0];
  for (const e of operands) {
    if (e.shape.length === 2) throw modelError(`columns needs vectors, but ${shaped(e)}`);
    conform(first, e, 'columns');
  }
  const shape = [first.size, operands.length] as const;
  checkSize(shape, 'The result of columns');
  return apply(COLUMNS, operands, shape, undefined);
}
