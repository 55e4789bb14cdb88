import { apply, checkOneIsConstant, conform, toExpression } from '../apply.js';
import { constant } from '../constant.js';
import type { Expression, Operand } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { signOfProduct } from '../traits.js';

/** The number of the operand that holds no variable. */
type Factor = 0 | 1;

const DOT: Linear<Factor> = {
  name: 'dot',
  rereads: (operand) => operand.shape.length === 0,
  sign: ([a, b]) => signOfProduct(a.sign, b.sign),
  monotonicity: (operands, _, factor) => operands[factor].sign,
  expand({ operands, detail }, _, weight, terms) {
    const [factor, e] = [operands[detail], operands[1 - detail]];
    const { values } = terms.dataOf(factor);
    for (let k = 0, size = Math.max(values.length, e.size); k < size; k++) {
      const value = values[values.length === 1 ? 0 : k];
      if (value !== 0 || factor.hasParameter) terms.add(e, k, weight * value);
    }
  },
};

/** Σ aᵢ bᵢ, over all the entries. One of the two holds no variable. */
export function dot(a: Operand, b: Operand): Expression<ScalarShape> {
  const operands = conform(toExpression(a, 'dot'), toExpression(b, 'dot'), 'dot');
  checkOneIsConstant(operands[0], operands[1], 'dot');
  if (operands.some((e) => e.size === 0)) return constant(0);
  return apply(DOT, operands, SCALAR, operands[0].isConstant ? 0 : 1);
}
