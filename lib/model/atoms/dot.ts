import { Expression, type Operand, toNode } from '../expressions/Expression.js';
import { apply, checkOneIsConstant } from '../graph/apply.js';
import { conform } from '../graph/conform.js';
import { number } from '../graph/literal.js';
import type { Linear } from '../graph/Node.js';
import { signOfProduct } from '../graph/traits.js';
import { SCALAR } from '../shapes/Dimensions.js';
import { type NothingMore, refuseOthers } from '../shapes/errors.js';
import type { ScalarShape } from '../shapes/shape.js';

/** The number of the operand that holds no variable. */
type Factor = 0 | 1;

const DOT: Linear<Factor> = {
  name: 'dot',
  rereads: (operand) => operand.isScalar,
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
export function dot(a: Operand, b: Operand, ...others: NothingMore): Expression<ScalarShape> {
  refuseOthers(others, 'dot', 'Along an axis, write sum(a.times(b), axis)');
  const operands = conform(toNode(a, 'dot'), toNode(b, 'dot'), 'dot');
  checkOneIsConstant(operands[0], operands[1], 'dot');
  if (operands.some((e) => e.size === 0)) return new Expression(number(0));
  return new Expression(apply(DOT, operands, SCALAR, operands[0].isConstant ? 0 : 1));
}
