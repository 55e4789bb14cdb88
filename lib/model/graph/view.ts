// Operations that only select or rearrange entries.
import { type Dimension, type Dimensions, dimensionsOf } from '../shapes/Dimensions.js';
import { strideOf } from '../shapes/shape.js';
import { apply } from './apply.js';
import type { Linear, Node } from './Node.js';
import { INCREASING } from './traits.js';

/** An operation whose entry k is entry `source(node, k)` of its operand. */
export function selection<Detail>(
  name: string,
  suffix: (node: Node<Detail>) => string,
  source: (node: Node<Detail>, k: number) => number,
): Linear<Detail> {
  return {
    name,
    precedence: 3,
    format: ([e], node) => e + suffix(node),
    selects: true,
    sign: (operands) => operands[0].sign,
    monotonicity: INCREASING,
    reads: (_, node) => node.size,
    expand: (node, k, weight, terms) => terms.add(node.first, source(node, k), weight),
  };
}

/** One dimension of a view. Its index i moves on by `stride` times i, or times `indices[i]`. */
export interface Step {
  readonly dimension: Dimension;
  readonly length: number;
  readonly stride: number;
  readonly indices: Int32Array | null;
}

interface View {
  readonly offset: number;
  readonly steps: readonly Step[];
  /** What the user wrote after the operand. */
  readonly suffix: string;
  readonly repeats: boolean;
}

const VIEW: Linear<View> = {
  ...selection<View>(
    'view',
    ({ detail }) => detail.suffix,
    ({ detail: { offset, steps } }, entry) => {
      let source = offset;
      for (let d = steps.length - 1, rest = entry; d >= 0; d--) {
        const { length, stride, indices } = steps[d];
        const next = (rest / length) | 0;
        const i = rest - next * length;
        source += stride * (indices === null ? i : indices[i]);
        rest = next;
      }
      return source;
    },
  ),
  rereads: (_, { detail }) => detail.repeats,
  gather({ detail: { offset, steps } }, operand, result) {
    const copy = (d: number, source: number, part: number): void => {
      const { length, stride, indices } = steps[d];
      const first = part * length;
      if (d + 1 === steps.length && stride === 0)
        return void result.fill(operand[source], first, first + length);
      for (let i = 0; i < length; i++) {
        const from = source + stride * (indices === null ? i : indices[i]);
        if (d + 1 < steps.length) copy(d + 1, from, first + i);
        else result[first + i] = operand[from];
      }
    };
    if (steps.length === 0) result[0] = operand[offset];
    else copy(0, offset, 0);
  },
};

const IMPLICIT_VIEW: Linear<View> = { ...VIEW, isImplicit: true };

export function step(
  dimension: Dimension,
  stride: number,
  indices: Int32Array | null = null,
): Step {
  const length = typeof dimension === 'number' ? dimension : dimension.length;
  return { dimension, length, stride, indices };
}

/** The steps of the view that is `e` itself. */
export const stepsOf = ({ dims }: Node): Step[] =>
  dims.list.map((dimension, d) => step(dimension, strideOf(dims.shape, d)));

const repeats = ({ length, stride, indices }: Step): boolean =>
  length > 1 && (stride === 0 || (indices !== null && new Set(indices).size < length));

/** With a null `suffix` it is implicit. `dims` may group the steps' entries in another way. */
export function view(
  e: Node,
  steps: readonly Step[],
  suffix: string | null,
  offset = 0,
  dims: Dimensions = dimensionsOf(steps.map(({ dimension }) => dimension)),
): Node {
  const detail = { offset, steps, suffix: suffix ?? '', repeats: steps.some(repeats) };
  return apply(suffix === null ? IMPLICIT_VIEW : VIEW, [e], dims, detail);
}

/** The same entries in the same order, with other dimensions. */
export const reshaped = (e: Node, dims: Dimensions, suffix: string | null): Node =>
  view(e, [step(e.size, 1)], suffix, 0, dims);

/** Each entry of `e` for an equal run of the entries of `dims`. */
export const stretched = (e: Node, dims: Dimensions): Node =>
  e.isScalar ? e : view(e, [step(e.size, 1), step(dims.size / e.size || 0, 0)], null, 0, dims);
