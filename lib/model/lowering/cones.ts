import { secondordercone, type SecondOrderConeConstraint } from '../../index.js';
import { countUpTo } from '../../input/memory.js';
import type { Constants } from '../graph/Node.js';
import type { Block } from './Blocks.js';
import type { Expander } from './Expander.js';
import type { Rows } from './Rows.js';
import { finished } from './steps.js';

/** From this many entries on, a cone's matrix is passed in typed arrays. */
const LARGE_CONE = 256;

export const isCone = ({ kind }: Block): boolean => kind === 'norm' || kind === 'squares';

/** The entries of `left` in each of a block's cones. */
export const widthOf = ({ left, count }: Block): number => (left.isScalar ? 1 : left.size / count);

/**
 * The s for which ‖e‖² ≤ (p/s)·(q·s) has equal factors: exactly where both are constant, and
 * otherwise as `balances` says. The cone then keeps its digits however large or small the limit is.
 */
export function balance(
  block: Block,
  k: number,
  constants: Constants,
  balances?: Float64Array,
): number {
  const { limit, factor, first } = block;
  if (factor === null) return 1;
  if (!hasConstantFactors(block)) return balances?.[first + k] ?? 1;
  const [p, q] = [limit, factor].map((e) => constants.dataOf(e).at(k));
  return p > 0 && q > 0 ? Math.sqrt(p) / Math.sqrt(q) : 1;
}

const hasConstantFactors = ({ limit, factor }: Block): boolean =>
  limit.isConstant && factor?.isConstant === true;

/** Cone k of a block. ‖e‖² ≤ p·q is written as ‖(2e, p − q)‖ ≤ p + q. */
export function coneOf(
  block: Block,
  k: number,
  expander: Expander,
  scratch: Rows,
  cols: number,
  balances?: Float64Array,
): SecondOrderConeConstraint {
  const { left, limit, factor, origin } = block;
  const width = widthOf(block);
  const s = balance(block, k, expander, balances);
  const writeLimit = (sign: number): void => {
    expander.beginRow(scratch);
    expander.add(limit, k, 1 / s);
    if (factor !== null) expander.add(factor, k, sign * s);
    expander.finishRow(origin);
  };
  scratch.clear();
  writeLimit(1);
  for (let entry = k * width; entry < (k + 1) * width; entry++) {
    expander.writeRow(scratch, left, entry, factor === null ? 1 : 2, origin);
  }
  // Balanced factors are equal, and subtracting them would leave only rounding.
  if (s !== 1 && hasConstantFactors(block)) scratch.finishRow(0);
  else if (factor !== null) writeLimit(-1);

  const { count, constant } = scratch;
  const d = scratch.smallMatrix(0, 1, cols);
  const gamma = 0 - constant[0];
  if (scratch.end + count >= LARGE_CONE) {
    const inside = countUpTo(count).subarray(1);
    return secondordercone(
      finished(scratch.matrix(inside, cols)),
      scratch.rightSides(inside),
      d,
      gamma,
    );
  }
  const b = new Array<number>(count - 1);
  for (let row = 1; row < count; row++) b[row - 1] = 0 - constant[row];
  return secondordercone(scratch.smallMatrix(1, count, cols), b, d, gamma);
}
