import { LARGEST_DENOMINATOR } from '../../support/constants.js';
import { Expression, lastOperand, type Operand, type ShapeOf } from '../expressions/Expression.js';
import { applyToEach } from '../graph/apply.js';
import { number } from '../graph/literal.js';
import type { Node, Rewritten } from '../graph/Node.js';
import {
  ANY_SIGN,
  CONCAVE,
  CONVEX,
  DECREASING,
  INCREASING,
  NONNEGATIVE,
  PRESUMES_SIGN,
} from '../graph/traits.js';
import { modelError, type NothingMore, show } from '../shapes/errors.js';
import { each, inDomain } from '../shapes/numbers.js';
import { boundByMean } from './tower.js';

/** The exponent, in lowest terms. */
interface Fraction {
  readonly numerator: number;
  readonly denominator: number;
}

/** 2 to any larger power overflows, so a larger exponent has no use. */
const LARGEST_EXPONENT = 1024;
/** A fraction that was computed, such as 1 + 1/3, may be this far from the nearest double to it. */
const ROUNDING = 4 * Number.EPSILON;

/** What the three ranges of the exponent share. */
const POWER: Omit<Rewritten<Fraction>, 'curvature' | 'monotonicity' | 'rewrite'> = {
  name: 'power',
  format: ([e], { detail: { numerator, denominator } }) =>
    `power(${e}, ${denominator === 1 ? numerator : `${numerator}/${denominator}`})`,
  hasDomain: true,
  sign([e], { numerator, denominator }) {
    const keepsSign = e.isConstant && denominator === 1 && numerator % 2 !== 0;
    if (!keepsSign || e.sign & NONNEGATIVE) return NONNEGATIVE;
    return e.hasParameter && e.sign === ANY_SIGN ? NONNEGATIVE | PRESUMES_SIGN : e.sign;
  },
  value([e], { detail: { numerator, denominator }, isConstant }) {
    if (isConstant && denominator === 1) return each(e, (x) => x ** numerator);
    return each(e, (x) => inDomain(x) ** (numerator / denominator));
  },
};

/** x^(a/b) ≤ t is 0 ≤ x ≤ (t^b · 1^(a−b))^(1/a). */
const ABOVE_ONE: Rewritten<Fraction> = {
  ...POWER,
  curvature: CONVEX,
  // Requiring a curved operand to be ≥ 0 would not be convex, so it must be known to be.
  monotonicity: ([e]) => e.sign & NONNEGATIVE,
  rewrite({ operands: [e], dims, detail: { numerator: a, denominator: b } }, form) {
    const t = form.variable(dims);
    if ((e.traits & (NONNEGATIVE | PRESUMES_SIGN)) !== NONNEGATIVE) form.atMost(number(0), e);
    boundByMean(
      e,
      [
        { base: t, weight: b },
        { base: number(1), weight: a - b },
      ],
      form,
    );
    return t;
  },
};

/** t ≤ x^(a/b) is t ≤ (x^a · 1^(b−a))^(1/b). */
const BELOW_ONE: Rewritten<Fraction> = {
  ...POWER,
  curvature: CONCAVE,
  monotonicity: INCREASING,
  rewrite({ operands: [e], dims, detail: { numerator: a, denominator: b } }, form) {
    const t = form.variable(dims);
    boundByMean(
      t,
      [
        { base: e, weight: a },
        { base: number(1), weight: b - a },
      ],
      form,
    );
    return t;
  },
};

/** x^(−a/b) ≤ t is 1 ≤ (x^a · t^b)^(1/(a+b)). */
const NEGATIVE: Rewritten<Fraction> = {
  ...POWER,
  curvature: CONVEX,
  monotonicity: DECREASING,
  rewrite({ operands: [e], dims, detail: { numerator, denominator } }, form) {
    const t = form.variable(dims);
    boundByMean(
      number(1),
      [
        { base: t, weight: denominator },
        { base: e, weight: -numerator },
      ],
      form,
    );
    return t;
  },
};

/** The exponent of x², x⁴ and so on, which people expect to hold for x < 0 too. Otherwise null. */
export function evenExponentOf(node: Node): number | null {
  if (node.operation !== ABOVE_ONE) return null;
  const { numerator, denominator } = node.detail as Fraction;
  return denominator === 1 && numerator % 2 === 0 ? numerator : null;
}

function toFraction(p: number): Fraction {
  if (typeof p !== 'number' || !(Math.abs(p) <= LARGEST_EXPONENT) || p === 0 || p === 1) {
    throw modelError(
      `The p of power must be a number from -${LARGEST_EXPONENT} to ${LARGEST_EXPONENT} other than 0 and 1, not ${show(p)}`,
    );
  }
  let nearest = { text: '', error: Infinity };
  for (let denominator = 1; denominator <= LARGEST_DENOMINATOR; denominator++) {
    const numerator = Math.round(p * denominator);
    if (numerator === 0 || numerator === denominator) continue;
    const error = Math.abs(numerator / denominator - p);
    if (error <= ROUNDING * Math.abs(p)) return { numerator, denominator };
    if (error < nearest.error) nearest = { text: `${numerator} / ${denominator}`, error };
  }
  const advice = nearest.text && `. The nearest is ${nearest.text}`;
  throw modelError(
    `The p of power must be a fraction with a denominator up to ${LARGEST_DENOMINATOR}, but ${p} is not${advice}`,
  );
}

/**
 * eᵢ^p, entry by entry, for eᵢ ≥ 0, which it requires (`square` takes either sign).
 * Convex for p > 1 or p < 0, and concave for 0 < p < 1.
 * Of numbers and parameters, it is the ordinary power. It is exact, so p must be a fraction with a denominator up to 1,024.
 */
export function power<T extends Operand>(
  operand: T,
  p: number,
  ...others: NothingMore
): Expression<ShapeOf<T>> {
  const e = lastOperand(operand, others, 'power');
  const fraction = toFraction(p);
  return new Expression(applyToEach(p > 1 ? ABOVE_ONE : p > 0 ? BELOW_ONE : NEGATIVE, e, fraction));
}
