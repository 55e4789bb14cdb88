// Addition, subtraction and negation.
import { applyToEach, applyToPairs } from '../apply.js';
import type { Expression } from '../Expression.js';
import type { Linear } from '../Operation.js';
import { commonSign } from '../signs.js';
import { DECREASING, INCREASING, oppositeSign } from '../traits.js';

export const PLUS: Linear = {
  name: 'plus',
  precedence: 1,
  format: ([a, b]) => `${a} + ${b}`,
  sign: commonSign,
  monotonicity: () => INCREASING,
  expand({ operands }, entry, weight, terms) {
    terms.add(operands[0], entry, weight);
    terms.add(operands[1], entry, weight);
  },
};

export const MINUS: Linear = {
  name: 'minus',
  precedence: 1,
  format: ([a, b]) => `${a} - ${b}`,
  sign: (operands) => operands[0].sign & oppositeSign(operands[1].sign),
  monotonicity: (_, index) => (index === 0 ? INCREASING : DECREASING),
  expand({ operands }, entry, weight, terms) {
    terms.add(operands[0], entry, weight);
    terms.add(operands[1], entry, -weight);
  },
};

export const NEGATED: Linear = {
  name: 'negated',
  precedence: 2,
  format: ([e]) => `-${e}`,
  sign: ([e]) => oppositeSign(e.sign),
  monotonicity: () => DECREASING,
  expand: ({ operands }, entry, weight, terms) => terms.add(operands[0], entry, -weight),
};

export const plus = (a: Expression, b: unknown): Expression => applyToPairs(PLUS, a, b);
export const minus = (a: Expression, b: unknown): Expression => applyToPairs(MINUS, a, b);
export const negated = (e: Expression): Expression => applyToEach(NEGATED, e, undefined);
