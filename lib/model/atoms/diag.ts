import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { shaped } from '../graph/describe.js';
import type { Linear } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { INCREASING } from '../graph/traits.js';
import { selection } from '../graph/view.js';
import { dimensionsOf, vectorOf } from '../shapes/Dimensions.js';
import { modelError, type NothingMore } from '../shapes/errors.js';
import type { MatrixShape, VectorShape } from '../shapes/shape.js';

const DIAGONAL_OF: Linear = {
  ...selection<undefined>(
    'diag',
    () => '',
    ({ operands }, k) => k * ((operands[0].shape[1] as number) + 1),
  ),
  precedence: undefined,
  format: undefined,
};

const DIAGONAL_MATRIX: Linear = {
  name: 'diag',
  reads: (operand) => operand.size,
  sign: commonSign,
  monotonicity: INCREASING,
  expand({ operands: [e] }, entry, weight, terms) {
    if (entry % (e.size + 1) === 0) terms.add(e, entry / (e.size + 1), weight);
  },
};

/** The diagonal of a matrix, as a vector; or the square matrix with a vector on its diagonal. */
export function diag<T extends Operand>(
  operand: T,
  ...others: NothingMore
): Expression<ShapeOf<T> extends VectorShape ? MatrixShape : VectorShape> {
  const e = lastOperand(operand, others, 'diag', 'For another diagonal, slice the matrix first');
  const { rank, size } = e.dims;
  if (rank === 2)
    return new Expression(apply(DIAGONAL_OF, [e], vectorOf(Math.min(...e.shape)), undefined));
  if (rank !== 1) throw modelError(`diag needs a vector or a matrix, but ${shaped(e)}`);
  const dims = dimensionsOf([size, size]).checked('The result of diag');
  return new Expression(apply(DIAGONAL_MATRIX, [e], dims, undefined));
}
