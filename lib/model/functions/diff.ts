import { apply, shaped, toExpression } from '../apply.js';
import { modelError, refuseOthers } from '../errors.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { ANY_SIGN, NOT_MONOTONE } from '../traits.js';

/** Its detail is the number of entries in a row. */
const DIFF: Linear<number> = {
  name: 'diff',
  rereads: () => true,
  advice: 'A difference needs an affine operand',
  sign: () => ANY_SIGN,
  monotonicity: () => NOT_MONOTONE,
  expand({ operands, detail: width }, entry, weight, terms) {
    // In this order the columns ascend, and need no sorting.
    terms.add(operands[0], entry, -weight);
    terms.add(operands[0], entry + width, weight);
  },
};

/** eᵢ₊₁ − eᵢ, of a vector's entries or a matrix's rows. The result has one fewer. */
export function diff<T extends Operand>(operand: T): Expression<ShapeOf<T>>;
export function diff(operand: Operand, ...others: unknown[]): Expression {
  refuseOthers(
    others,
    'diff',
    'Write diff(diff(e)) for second differences, or transpose for columns',
  );
  const e = toExpression(operand, 'diff');
  const [length, ...width] = e.shape;
  if (!length) throw modelError(`diff needs a vector or a matrix with entries, but ${shaped(e)}`);
  return apply(DIFF, [e], [length - 1, ...width] as never, width.at(0) ?? 1);
}
