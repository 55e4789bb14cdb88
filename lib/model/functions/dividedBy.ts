import { apply, conform, spreadShape, toExpression } from '../apply.js';
import { isLiteral } from '../constant.js';
import { describe } from '../describe.js';
import { modelError } from '../errors.js';
import type { Expression } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { signOfProduct } from '../traits.js';

export const DIVIDED_BY: Linear = {
  name: 'dividedBy',
  precedence: 2,
  format: ([e, divisor]) => `${e} / ${divisor}`,
  sign: ([e, divisor]) => signOfProduct(e.sign, divisor.sign),
  monotonicity: ([, divisor]) => divisor.sign,
  expand({ operands }, entry, weight, terms) {
    const divisor = terms.dataOf(operands[1]).values;
    terms.add(operands[0], entry, weight / divisor[divisor.length === 1 ? 0 : entry]);
  },
};

export function dividedBy(e: Expression, other: unknown): Expression {
  const operands = conform(e, toExpression(other, 'dividedBy'), 'dividedBy');
  const divisor = operands[1];
  const refuse = (why: string): Error =>
    modelError(`Cannot divide ${describe(e)} by ${describe(divisor)}, ${why}`);
  if (!divisor.isConstant) {
    throw refuse('which holds a variable. Use inverse(y) for 1/y, or quadOverLin(x, y) for x²/y');
  }
  if (isLiteral(divisor) && divisor.detail.values.includes(0)) throw refuse('which has a zero');
  return apply(DIVIDED_BY, operands, spreadShape(operands), undefined);
}
