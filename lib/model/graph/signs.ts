// Rules of sign and monotonicity that several functions have in common.
import { asWritten } from './describe.js';
import type { Node } from './Node.js';
import { ZERO } from './traits.js';

/** The sign that all the operands share. */
export function commonSign(operands: readonly Node[]): number {
  let sign = ZERO;
  for (const operand of operands) sign &= operand.sign;
  return sign;
}

/** The monotonicity of a function, such as a norm, that grows with the size of its operand. */
export function awayFromZero(operands: readonly Node[], index: number): number {
  const e = asWritten(operands[index]);
  // Only the curved parts of a joined vector need a known sign, as in norm([x, abs(y)]).
  return 'joins' in e.operation ? commonSign(e.operands.filter((part) => !part.isAffine)) : e.sign;
}
