// Joins parts, one after another.
import { firstAtLeast } from '../../support/bisection.js';
import { type Dimensions, vectorOf } from '../shapes/Dimensions.js';
import { modelError } from '../shapes/errors.js';
import { apply } from './apply.js';
import { asVector } from './conform.js';
import { shaped } from './describe.js';
import type { Linear, Node } from './Node.js';
import { commonSign } from './signs.js';
import { INCREASING } from './traits.js';

/** Where each operand's entries start, or null if all the operands are scalars. */
type Starts = number[] | null;

export const STACK: Linear<Starts> = {
  name: 'stack',
  format: (texts) => `[${texts.join(', ')}]`,
  advice: 'Stack only convex parts or only concave ones, and constrain the others apart',
  rereads: () => false,
  reads: (operand) => operand.size,
  joins: true,
  sign: commonSign,
  monotonicity: INCREASING,
  expand({ operands, detail: starts }, entry, weight, terms) {
    if (starts === null) return terms.add(operands[entry], 0, weight);
    const part = partAt(starts, entry);
    terms.add(operands[part], entry - starts[part], weight);
  },
};

/** The last part that starts at or before `place`. */
export function partAt(starts: readonly number[], place: number): number {
  return firstAtLeast(starts, place + 1, 0, starts.length) - 1;
}

/** Where parts of these lengths start, and where the last one ends. */
export function startsOf(lengths: readonly number[]): { starts: number[]; end: number } {
  let end = 0;
  const starts = lengths.map((length) => (end += length) - length);
  return { starts, end };
}

/** One vector of scalars and vectors. It changes the list. */
export function stacked(parts: Node[]): Node {
  let areScalars = true;
  for (let k = 0; k < parts.length; k++) {
    const e = (parts[k] = asVector(parts[k]));
    if (e.dims.rank > 1) {
      throw modelError(
        `stack joins scalars and vectors, but ${shaped(e)}. For matrices, use vstack or hstack`,
      );
    }
    areScalars &&= e.isScalar;
  }
  if (areScalars) return apply(STACK, parts, vectorOf(parts.length), null);
  const { starts, end } = startsOf(parts.map(({ size }) => size));
  const dims: Dimensions = vectorOf(end).checked('The result of stack');
  return apply(STACK, parts, dims, starts);
}
