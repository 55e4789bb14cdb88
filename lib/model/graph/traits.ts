// What the rules of disciplined convex programming know about an expression, as bits of one number.

export const CONVEX = 1;
export const CONCAVE = 2;
export const AFFINE = CONVEX | CONCAVE;

export const ANY_SIGN = 0;
export const NONNEGATIVE = 4;
export const NONPOSITIVE = 8;
/** Both signs at once. It also masks the sign's bits. */
export const ZERO = NONNEGATIVE | NONPOSITIVE;

export const HAS_VARIABLE = 16;
export const HAS_PARAMETER = 32;
/** Its own operation is `Linear`, whatever its operands are. */
export const IS_LINEAR = 64;
export const IS_SCALAR = 128;
/** A constant that is made of numbers among which is an infinity. */
export const HAS_INFINITY = 256;
/** Its sign rests on an odd power of a parameter, which the rules take to be ≥ 0. */
export const PRESUMES_SIGN = 512;

// A function's monotonicity in an operand is the sign of its slope there.
export const INCREASING = NONNEGATIVE;
export const DECREASING = NONPOSITIVE;
export const NOT_MONOTONE = ANY_SIGN;

export function signOfNumber(value: number): number {
  return (value >= 0 ? NONNEGATIVE : 0) | (value <= 0 ? NONPOSITIVE : 0);
}

export function signOfNumbers(values: ArrayLike<number>): number {
  let sign = ZERO;
  for (let k = 0; k < values.length && sign !== 0; k++) sign &= signOfNumber(values[k]);
  return sign;
}

export function oppositeSign(sign: number): number {
  return (sign & NONNEGATIVE ? NONPOSITIVE : 0) | (sign & NONPOSITIVE ? NONNEGATIVE : 0);
}

export function signOfProduct(a: number, b: number): number {
  if (a === ZERO || b === ZERO) return ZERO;
  if (a === ANY_SIGN || b === ANY_SIGN) return ANY_SIGN;
  return a === b ? NONNEGATIVE : NONPOSITIVE;
}

/** The curvature that an operand passes on to a function with the given monotonicity in it. */
export function curvatureThrough(monotonicity: number, curvature: number): number {
  if (curvature === AFFINE || monotonicity === ZERO) return AFFINE;
  if (monotonicity === NOT_MONOTONE) return 0;
  return monotonicity === INCREASING ? curvature : AFFINE ^ curvature;
}

export function curvatureInWords(traits: number): string {
  const curvature = traits & AFFINE;
  if (curvature === AFFINE) return 'affine';
  return curvature === CONVEX ? 'convex' : 'concave';
}
