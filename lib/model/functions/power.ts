import { LARGEST_DENOMINATOR } from '../../support/constants.js';
import { applyToEach } from '../apply.js';
import { boundByMean } from '../compile/tower.js';
import { constant } from '../constant.js';
import { modelError, show } from '../errors.js';
import type { Expression, Operand, ShapeOf } from '../Expression.js';
import { each, inDomain } from '../numbers.js';
import type { Rewritten } from '../Operation.js';
import { CONCAVE, CONVEX, DECREASING, INCREASING, NONNEGATIVE } from '../traits.js';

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
  sign: () => NONNEGATIVE,
  value: ([e], { detail }) =>
    each(e, (x) => inDomain(x) ** (detail.numerator / detail.denominator)),
};

/** x^(a/b) ≤ t is 0 ≤ x ≤ (t^b · 1^(a−b))^(1/a). */
const ABOVE_ONE: Rewritten<Fraction> = {
  ...POWER,
  curvature: CONVEX,
  // Requiring a curved operand to be ≥ 0 would not be convex, so it must be known to be.
  monotonicity: ([e]) => e.sign & NONNEGATIVE,
  rewrite({ operands: [e], shape, detail: { numerator: a, denominator: b } }, form) {
    const t = form.variable(shape);
    if ((e.sign & NONNEGATIVE) === 0) form.atMost(constant(0), e);
    boundByMean(
      e,
      [
        { base: t, weight: b },
        { base: constant(1), weight: a - b },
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
  monotonicity: () => INCREASING,
  rewrite({ operands: [e], shape, detail: { numerator: a, denominator: b } }, form) {
    const t = form.variable(shape);
    boundByMean(
      t,
      [
        { base: e, weight: a },
        { base: constant(1), weight: b - a },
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
  monotonicity: () => DECREASING,
  rewrite({ operands: [e], shape, detail: { numerator, denominator } }, form) {
    const t = form.variable(shape);
    boundByMean(
      constant(1),
      [
        { base: t, weight: denominator },
        { base: e, weight: -numerator },
      ],
      form,
    );
    return t;
  },
};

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
 * It is exact, so p must be a fraction with a denominator up to 1,024.
 */
export function power<T extends Operand>(e: T, p: number): Expression<ShapeOf<T>> {
  const fraction = toFraction(p);
  return applyToEach(p > 1 ? ABOVE_ONE : p > 0 ? BELOW_ONE : NEGATIVE, e, fraction);
}
