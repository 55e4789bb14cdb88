import {
  Expression,
  type Operand,
  type Reduced,
  type ShapeOf,
  toNode,
} from '../expressions/Expression.js';
import { type AlongAny, readReduction } from '../graph/along.js';
import { apply, applyToEach } from '../graph/apply.js';
import { minus, plus, times } from '../graph/arithmetic.js';
import { shaped } from '../graph/describe.js';
import { number } from '../graph/literal.js';
import type { Node, Rewritten } from '../graph/Node.js';
import { commonSign } from '../graph/signs.js';
import { CONVEX, INCREASING } from '../graph/traits.js';
import { stretched } from '../graph/view.js';
import { modelError, show } from '../shapes/errors.js';
import { runs } from '../shapes/numbers.js';
import type { ScalarShape } from '../shapes/shape.js';
import { POS } from './pos.js';
import { summed } from './sum.js';

const SUM_LARGEST: Rewritten<{ k: number; text: string }> = {
  name: 'sumLargest',
  format: ([e], { detail: { k, text } }) => `sumLargest(${e}, ${k}${text})`,
  curvature: CONVEX,
  sign: commonSign,
  monotonicity: INCREASING,
  value: ([e], { size, detail: { k } }) =>
    runs(e, size, (run) =>
      new Float64Array(run)
        .sort()
        .reverse()
        .reduce((total, x, rank) => (rank < k ? total + Math.min(1, k - rank) * x : total), 0),
    ),
  // The least of k·level + Σ max(eᵢ − level, 0) is reached where the level is the k-th largest entry.
  rewrite({ operands: [e], dims, detail: { k } }, form) {
    const sums = (operand: Node): Node => summed({ operand, dims, text: '' });
    if (k * dims.size === e.size) return sums(e);
    const level = form.variable(dims);
    const excess = applyToEach(POS, minus(e, stretched(level, e.dims)), undefined);
    return plus(times(number(k), level), sums(excess));
  },
};

/** The sum of the k largest entries along an axis or several, or of each row or column. Convex. */
export function sumLargest<T extends Operand, const A extends AlongAny>(
  e: T,
  k: number,
  along: A,
): Expression<Reduced<ShapeOf<T>, A>>;
/** The sum of the k largest entries. A fractional k takes that fraction of the last one. Convex. */
export function sumLargest(e: Operand, k: number): Expression<ScalarShape>;
export function sumLargest(given: Operand, k: number, ...others: unknown[]): Expression {
  const e = toNode(given, 'sumLargest');
  const { operand, dims, text } = readReduction(e, others, 'sumLargest');
  const most = dims.size === 0 ? Infinity : e.size / dims.size;
  if (typeof k === 'number' && k > 0 && k <= most && k < Infinity)
    return new Expression(apply(SUM_LARGEST, [operand], dims, { k, text }));
  throw modelError(
    `${shaped(e)}, so the k of sumLargest must be above 0 and at most ${most}, not ${show(k)}`,
  );
}
