import type { Axes } from '../expressions/constant.js';
import { Expression, lastOperand, type Operand, type ShapeOn } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { shaped } from '../graph/describe.js';
import type { Linear } from '../graph/Node.js';
import { selection } from '../graph/view.js';
import { readDimensions } from '../shapes/Dimensions.js';
import { modelError } from '../shapes/errors.js';
import type { MatrixShape, VectorShape } from '../shapes/shape.js';

const RESHAPE: Linear = {
  ...selection<undefined>(
    'reshape',
    () => '',
    (_, k) => k,
  ),
  precedence: undefined,
  format: ([e], { dims }) => `reshape(${e}, [${dims.list.join(', ')}])`,
};

/** The entries, taken and placed row after row, as a vector of n. */
export function reshape(e: Operand, n: number | VectorShape): Expression<VectorShape>;
/** The entries, taken and placed row after row, as a matrix. */
export function reshape(e: Operand, shape: MatrixShape): Expression<MatrixShape>;
/** The entries, taken and placed row after row, on axes. */
export function reshape<const A extends Axes>(e: Operand, axes: A): Expression<ShapeOn<A>>;
export function reshape(operand: Operand, shape: unknown, ...others: unknown[]): Expression {
  const e = lastOperand(operand, others, 'reshape', 'Pass the shape as one list: [rows, cols]');
  const dims = readDimensions(shape, 'the result of reshape');
  if (dims.size === e.size) return new Expression(apply(RESHAPE, [e], dims, undefined));
  throw modelError(`reshape needs ${dims.size} entries for ${dims.inWords()}, but ${shaped(e)}`);
}
