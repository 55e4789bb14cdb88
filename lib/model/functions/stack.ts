import { apply, shaped, toExpression } from '../apply.js';
import { asVector } from '../constant.js';
import { modelError, show } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { checkSize, type VectorShape, vectorShape } from '../shape.js';
import { commonSign } from '../signs.js';
import { INCREASING } from '../traits.js';

/** Where each operand's entries start, or null if all the operands are scalars. */
type Starts = number[] | null;

const STACK: Linear<Starts> = {
  name: 'stack',
  format: (texts) => `[${texts.join(', ')}]`,
  advice: 'Stack only convex parts or only concave ones, and constrain the others apart',
  rereads: () => false,
  joins: true,
  sign: commonSign,
  monotonicity: () => INCREASING,
  expand({ operands, detail: starts }, entry, weight, terms) {
    if (starts === null) return terms.add(operands[entry], 0, weight);
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= entry) low = middle;
      else high = middle - 1;
    }
    terms.add(operands[low], entry - starts[low], weight);
  },
};

/** One vector with the entries of the given scalars and vectors, in order. */
export function stack(parts: readonly Operand[]): Expression<VectorShape> {
  if (!Array.isArray(parts)) {
    throw modelError(`stack needs a list, as in stack([x, y]), not ${show(parts)}`);
  }
  const operands = new Array<Expression>(parts.length);
  let areScalars = true;
  for (let k = 0; k < parts.length; k++) {
    const e = (operands[k] = asVector(toExpression(parts[k], 'stack')));
    if (e.shape.length === 2) {
      throw modelError(
        `stack joins scalars and vectors, but ${shaped(e)}. Pass its rows one by one`,
      );
    }
    areScalars &&= e.shape.length === 0;
  }
  if (areScalars) return apply(STACK, operands, vectorShape(operands.length), null);
  let length = 0;
  const starts = operands.map(({ size }) => (length += size) - size);
  checkSize([length], 'The result of stack');
  return apply(STACK, operands, [length] as const, starts);
}
