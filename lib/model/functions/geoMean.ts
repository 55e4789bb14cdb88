import { apply, entriesOf } from '../apply.js';
import { boundByMean } from '../compile/tower.js';
import type { Expression, Operand } from '../Expression.js';
import { checkHeap } from '../heap.js';
import { fold, inDomain } from '../numbers.js';
import type { Rewritten } from '../Operation.js';
import { SCALAR, type ScalarShape } from '../shape.js';
import { CONCAVE, INCREASING, NONNEGATIVE } from '../traits.js';
import { entryOf } from './indexing.js';

const GEO_MEAN: Rewritten = {
  name: 'geoMean',
  curvature: CONCAVE,
  sign: () => NONNEGATIVE,
  monotonicity: () => INCREASING,
  value: ([e]) => [Math.exp(fold(e, 0, (total, x) => total + Math.log(inDomain(x))) / e.length)],
  rewrite({ operands: [e] }, form) {
    checkHeap(e.size, 'factors of a mean');
    const mean = form.variable(SCALAR);
    const factors = Array.from({ length: e.size }, (_, k) => ({ base: entryOf(e, k), weight: 1 }));
    // A mean of one number is also the mean of that number and itself, and a cone needs two.
    boundByMean(mean, factors.length === 1 ? [factors[0], factors[0]] : factors, form);
    return mean;
  },
};

/** (Π eᵢ)^(1/n), over all n entries, for eᵢ ≥ 0, which it requires. Concave. */
export function geoMean(operand: Operand, ...others: never[]): Expression<ScalarShape> {
  return apply(GEO_MEAN, [entriesOf(operand, others, 'geoMean')], SCALAR, undefined);
}
