import { isLiteral } from '../constant.js';
import type { Constraint } from '../Constraint.js';
import type { Expression } from '../Expression.js';
import { DIVIDED_BY } from '../functions/dividedBy.js';
import { MINUS, NEGATED, PLUS } from '../functions/plus.js';
import { TIMES } from '../functions/times.js';
import { sizeOf } from '../shape.js';

/** A constraint as one function and its limit. Loosening it by 1 moves the limit by 1 / `scale`. */
export interface Isolated {
  readonly atom: Expression;
  readonly limit: Expression;
  readonly scale: number;
}

/** Enough for what people write around a function; a longer chain is a sum built in a loop. */
const MOST_STEPS = 8;

const scalarOf = (e: Expression): number =>
  isLiteral(e) && e.shape.length === 0 ? e.detail.values[0] : 0;

/**
 * Solves an inequality for its one curved function, as `2·norm(x) + y ≤ 3` becomes
 * `norm(x) ≤ (3 − y) / 2`, so that it needs no variable for the function's value. Null if it cannot.
 */
export function isolate({ left, right, shape }: Constraint): Isolated | null {
  if (left.isAffine && right.isAffine) return null;
  let atom = left.isAffine ? right : left;
  let limit = left.isAffine ? left : right;
  if (isLiteral(limit) && !limit.detail.isFinite) return null;
  let scale = 1;
  for (let step = 0; step < MOST_STEPS; step++) {
    const { operation, operands } = atom;
    if ('bound' in operation) return atom.size === sizeOf(shape) ? { atom, limit, scale } : null;
    const [a, b] = operands;
    if (operation === PLUS && (a.isAffine || b.isAffine)) {
      [atom, limit] = a.isAffine ? [b, limit.minus(a)] : [a, limit.minus(b)];
    } else if (operation === MINUS && (a.isAffine || b.isAffine)) {
      [atom, limit] = a.isAffine ? [b, a.minus(limit)] : [a, limit.plus(b)];
    } else if (operation === NEGATED) {
      [atom, limit] = [a, limit.negated()];
    } else if (operation === TIMES && scalarOf(a) !== 0) {
      [atom, limit, scale] = [b, limit.dividedBy(a), scale * Math.abs(scalarOf(a))];
    } else if (operation === DIVIDED_BY && scalarOf(b) !== 0) {
      [atom, limit, scale] = [a, limit.times(b), scale / Math.abs(scalarOf(b))];
    } else {
      break;
    }
  }
  return null;
}
