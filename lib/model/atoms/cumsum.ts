import { Expression, type Operand, type ShapeOf, toNode } from '../expressions/Expression.js';
import { type Along, readDimension } from '../graph/along.js';
import { applyToEach } from '../graph/apply.js';
import { minus } from '../graph/arithmetic.js';
import { shifted } from '../graph/labelled.js';
import { number } from '../graph/literal.js';
import type { Rewritten } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { AFFINE, INCREASING } from '../graph/traits.js';
import type { NothingMore } from '../shapes/errors.js';
import { strideOf } from '../shapes/shape.js';

/** Multiplied out, n running sums have n²/2 terms. As variables with yᵢ − yᵢ₋₁ = eᵢ, they have 3n. */
const CUMSUM: Rewritten<{ d: number; text: string }> = {
  name: 'cumsum',
  format: ([e], { detail }) => `cumsum(${e}${detail.text})`,
  curvature: AFFINE,
  sign: commonSign,
  monotonicity: INCREASING,
  value([e], { shape, detail: { d } }) {
    const [stride, length] = [strideOf(shape, d), shape[d]];
    const sums = Float64Array.from(e);
    for (let k = stride; k < sums.length; k++)
      if (Math.floor(k / stride) % length > 0) sums[k] += sums[k - stride];
    return sums;
  },
  rewrite({ operands: [e], dims, detail: { d } }, form) {
    const sums = form.variable(dims);
    form.equal(minus(sums, shifted(sums, d, number(1), number(0))), e);
    return sums;
  },
};

/** e₀ + … + eᵢ, of a vector's entries or a matrix's rows, or along what is given. */
export function cumsum<T extends Operand>(
  operand: T,
  ...others: [along: Along] | NothingMore
): Expression<ShapeOf<T>> {
  const e = toNode(operand, 'cumsum');
  const along = readDimension(e, others, 'cumsum', "Pass an axis, 'eachRow' or 'eachColumn'");
  return new Expression(applyToEach(CUMSUM, e, along));
}
