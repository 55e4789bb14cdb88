import { Expression, type Operand, toNodes } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { asVector, conformAll } from '../graph/conform.js';
import { shaped } from '../graph/describe.js';
import type { Linear } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { INCREASING } from '../graph/traits.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { modelError, type NothingMore, refuseOthers } from '../shapes/errors.js';
import type { MatrixShape } from '../shapes/shape.js';

/** Its operands take turns, so the last dimension runs over them. */
export const COLUMNS: Linear<string> = {
  name: 'columns',
  format: (texts, { detail }) =>
    detail ? `stack([${texts.join(', ')}], ${detail})` : `columns([${texts.join(', ')}])`,
  advice: 'Join only convex columns or only concave ones',
  joins: true,
  reads: (_, { size, shape }) => size / (shape.at(-1) as number),
  sign: commonSign,
  monotonicity: INCREASING,
  expand({ operands }, entry, weight, terms) {
    terms.add(operands[entry % operands.length], Math.floor(entry / operands.length), weight);
  },
};

/** The matrix whose columns are the given vectors. A scalar fills its column. */
export function columns(
  vectors: readonly Operand[],
  ...others: NothingMore
): Expression<MatrixShape> {
  if (!Array.isArray(vectors) || vectors.length === 0) {
    throw modelError('columns needs a list of one or more vectors, as in columns([x, y])');
  }
  refuseOthers(others, 'columns', 'Pass one list: columns([x, y])');
  const list = toNodes(vectors, 'columns').map(asVector);
  const wrong = list.find((e) => e.dims.rank > 1);
  if (wrong)
    throw modelError(`columns needs vectors, but ${shaped(wrong)}. For matrices, use hstack`);
  const { parts, dims } = conformAll(list, 'columns');
  if (dims.rank > 1)
    throw modelError(`columns needs vectors on one axis, not on ${dims.axes.join(' and ')}`);
  const matrix = dimensionsOf([dims.size, parts.length]).checked('The result of columns');
  return new Expression(apply(COLUMNS, parts, matrix, ''));
}
