// The four operations, entry by entry.
import { modelError } from '../shapes/errors.js';
import { apply, applyToEach, checkOneIsConstant } from './apply.js';
import { applyToPairs, commonDimensions, conform } from './conform.js';
import { describe } from './describe.js';
import { PLAIN } from './Evaluator.js';
import { wrongEntry } from './faults.js';
import { isLiteral } from './literal.js';
import type { Constants, Linear, Node } from './Node.js';
import { commonSign } from './signs.js';
import { DECREASING, INCREASING, oppositeSign, signOfProduct } from './traits.js';

export const PLUS: Linear = {
  name: 'plus',
  precedence: 1,
  format: ([a, b]) => `${a} + ${b}`,
  sign: commonSign,
  monotonicity: INCREASING,
  expand({ first, second }, entry, weight, terms) {
    terms.add(first, entry, weight);
    terms.add(second, entry, weight);
  },
};

export const MINUS: Linear = {
  name: 'minus',
  precedence: 1,
  format: ([a, b]) => `${a} - ${b}`,
  sign: (operands) => operands[0].sign & oppositeSign(operands[1].sign),
  monotonicity: [INCREASING, DECREASING],
  expand({ first, second }, entry, weight, terms) {
    terms.add(first, entry, weight);
    terms.add(second, entry, -weight);
  },
};

export const NEGATED: Linear = {
  name: 'negated',
  precedence: 2,
  format: ([e]) => `-${e}`,
  sign: ([e]) => oppositeSign(e.sign),
  monotonicity: DECREASING,
  expand: ({ first }, entry, weight, terms) => terms.add(first, entry, -weight),
};

/** Its operands are a factor that holds no variable, and then the other. */
export const TIMES: Linear = {
  name: 'times',
  precedence: 2,
  format: ([factor, e]) => `${factor} * ${e}`,
  sign: (operands) => signOfProduct(operands[0].sign, operands[1].sign),
  monotonicity: (operands) => operands[0].sign,
  expand({ first, second }, entry, weight, terms) {
    terms.add(second, entry, weight * terms.dataOf(first).at(entry));
  },
};

export const DIVIDED_BY: Linear = {
  name: 'dividedBy',
  precedence: 2,
  format: ([e, divisor]) => `${e} / ${divisor}`,
  sign: ([e, divisor]) => signOfProduct(e.sign, divisor.sign),
  monotonicity: ([, divisor]) => divisor.sign,
  fault: ({ operands: [, divisor] }, constants) => zeroIn(divisor, constants),
  expand({ first, second }, entry, weight, terms) {
    terms.add(first, entry, weight / terms.dataOf(second).at(entry));
  },
};

function zeroIn(divisor: Node, constants: Constants): string | null {
  if (!constants.dataOf(divisor).values.includes(0)) return null;
  return `the divisor ${wrongEntry(divisor, constants, (value) => value === 0) ?? 'has a zero'}`;
}

export const plus = (a: Node, b: Node): Node => applyToPairs(PLUS, a, b);
export const minus = (a: Node, b: Node): Node => applyToPairs(MINUS, a, b);
export const negated = (e: Node): Node => applyToEach(NEGATED, e, undefined);

export function times(a: Node, b: Node): Node {
  const operands = conform(a, b, 'times');
  checkOneIsConstant(a, b, 'times');
  const dims = commonDimensions(operands[0], operands[1]);
  if (!a.isConstant) operands.reverse();
  return apply(TIMES, operands, dims, undefined);
}

export function dividedBy(e: Node, divisor: Node): Node {
  const operands = conform(e, divisor, 'dividedBy');
  const refuse = (why: string): Error =>
    modelError(`Cannot divide ${describe(e)} by ${describe(divisor)}, ${why}`);
  if (!divisor.isConstant) {
    throw refuse('which holds a variable. Use inverse(y) for 1/y, or quadOverLin(x, y) for x²/y');
  }
  const zero = isLiteral(divisor) ? zeroIn(divisor, PLAIN) : null;
  if (zero !== null) throw refuse(`which has a zero${divisor.isScalar ? '' : `: ${zero}`}`);
  return apply(DIVIDED_BY, operands, commonDimensions(operands[0], operands[1]), undefined);
}
