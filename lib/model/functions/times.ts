import { apply, checkOneIsConstant, conform, spreadShape, toExpression } from '../apply.js';
import type { Expression } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { signOfProduct } from '../traits.js';

/** Its operands are a factor that holds no variable, and then the other. */
export const TIMES: Linear = {
  name: 'times',
  precedence: 2,
  format: ([factor, e]) => `${factor} * ${e}`,
  sign: (operands) => signOfProduct(operands[0].sign, operands[1].sign),
  monotonicity: (operands) => operands[0].sign,
  expand({ operands }, entry, weight, terms) {
    terms.add(operands[1], entry, weight * terms.dataOf(operands[0]).at(entry));
  },
};

export function times(e: Expression, other: unknown): Expression {
  const operands = conform(e, toExpression(other, 'times'), 'times');
  checkOneIsConstant(operands[0], operands[1], 'times');
  if (!operands[0].isConstant) operands.reverse();
  return apply(TIMES, operands, spreadShape(operands), undefined);
}
