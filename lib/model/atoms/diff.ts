import { Expression, type Operand, type ShapeOf, toNode } from '../expressions/Expression.js';
import { type Along, readDimension } from '../graph/along.js';
import { apply } from '../graph/apply.js';
import { shaped } from '../graph/describe.js';
import type { Linear } from '../graph/Node.js';
import { ANY_SIGN, NOT_MONOTONE } from '../graph/traits.js';
import { modelError, type NothingMore } from '../shapes/errors.js';
import { strideOf } from '../shapes/shape.js';

interface Difference {
  /** How far apart neighbours lie, and the result's entries for one index of the earlier dimensions. */
  readonly stride: number;
  readonly run: number;
  readonly text: string;
}

const DIFF: Linear<Difference> = {
  name: 'diff',
  format: ([e], { detail }) => `diff(${e}${detail.text})`,
  rereads: () => true,
  reads: (_, { size }) => 2 * size,
  advice: 'A difference needs an affine operand',
  sign: () => ANY_SIGN,
  monotonicity: NOT_MONOTONE,
  expand({ first, detail: { stride, run } }, entry, weight, terms) {
    const earlier = entry + ((entry / run) | 0) * stride;
    // In this order the columns ascend, and need no sorting.
    terms.add(first, earlier, -weight);
    terms.add(first, earlier + stride, weight);
  },
};

/**
 * eᵢ₊₁ − eᵢ, of a vector's entries or a matrix's rows, or along what is given. The result has one
 * fewer, and an axis loses its first label.
 */
export function diff<T extends Operand>(
  operand: T,
  ...others: [along: Along] | NothingMore
): Expression<ShapeOf<T>> {
  const e = toNode(operand, 'diff');
  const advice = "Write diff(diff(e)) for second differences, or diff(E, 'eachRow') along the rows";
  const { d, text } = readDimension(e, others, 'diff', advice);
  const length = e.shape[d] - 1;
  if (length < 0)
    throw modelError(`diff needs a vector or a matrix with entries, but ${shaped(e)}`);
  const shorter = e.axes.at(d)?.part(Array.from({ length }, (_, k) => k + 1)) ?? length;
  const stride = strideOf(e.shape, d);
  const detail = { stride, run: stride * length, text };
  return new Expression(apply(DIFF, [e], e.dims.replaced(d, shorter), detail));
}
