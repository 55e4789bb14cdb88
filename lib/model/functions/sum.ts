import { apply, conform, isExpression, toExpression } from '../apply.js';
import { isLiteral } from '../constant.js';
import { refuseOthers } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { SCALAR, type ScalarShape, type Shape } from '../shape.js';
import { commonSign } from '../signs.js';
import { INCREASING } from '../traits.js';

const SUM: Linear = {
  name: 'sum',
  sign: commonSign,
  monotonicity: () => INCREASING,
  expand({ operands }, _, weight, terms) {
    const e = operands[0];
    for (let k = 0, { size } = e; k < size; k++) terms.add(e, k, weight);
  },
};

const SUM_OF_LIST: Linear = {
  ...SUM,
  format: (texts) => `sum([${texts.join(', ')}])`,
  expand({ operands }, entry, weight, terms) {
    for (const e of operands) terms.add(e, entry, weight);
  },
};

/** e₀ + e₁ + …, of a list of expressions. Like `plus`, it adds vectors entry by entry. */
export function sum<S extends Shape = ScalarShape>(
  list: readonly (Expression<S> | number)[],
): Expression<S>;
/** Σ eᵢ, over all the entries. */
export function sum(e: Operand): Expression<ScalarShape>;
export function sum(operand: Operand, ...others: unknown[]): Expression {
  refuseOthers(others, 'sum', 'Write sum([x, y]) for several terms, or rowSums(E) for each row');
  if (!Array.isArray(operand) || !operand.some(isExpression)) {
    return apply(SUM, [toExpression(operand, 'sum')], SCALAR, undefined);
  }
  const list = Array.from(operand, (term) => toExpression(term, 'sum'));
  const widest =
    list.find((e) => !isLiteral(e) && e.shape.length > 0) ?? list.find((e) => e.shape.length > 0);
  if (widest === undefined) return apply(SUM_OF_LIST, list, SCALAR, undefined);
  return apply(
    SUM_OF_LIST,
    list.map((e) => conform(widest, e, 'sum')[1]),
    widest.shape,
    undefined,
  );
}
