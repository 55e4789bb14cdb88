// power(x, 2) keeps x ≥ 0, where people expect a square. That is harmless until it changes the answer.
import { emitWarning } from '../../support/warning.js';
import { evenExponentOf } from '../atoms/power.js';
import { describe } from '../graph/describe.js';
import type { Node } from '../graph/Node.js';
import { fold } from '../shapes/numbers.js';
import { isOfDomain } from './conflicts.js';
import type { Duals } from './Duals.js';

/** Multipliers are right to this share of the costs, so a smaller one may stand for 0. */
const NOISE = 1e-4;

/** `isCertificate` if the multipliers prove infeasibility, and have been cleared of noise. */
export function warnOfEvenPowers(duals: Duals, isCertificate: boolean): void {
  const { form, problem } = duals.compiled;
  let noise: number | undefined;
  for (const block of form.blocks) {
    if (block.kind !== 'atMost' || !isOfDomain(block) || evenExponentOf(block.origin) === null)
      continue;
    noise ??= isCertificate
      ? 0
      : NOISE * (fold(problem.f, 0, (most, f) => Math.max(most, Math.abs(f))) || 1);
    for (let k = 0; k < block.count; k++) {
      const multiplier = duals.multiplierOf(block, k);
      // Of a constraint that binds, the multiplier outweighs the slack.
      if (
        multiplier > noise &&
        (isCertificate || multiplier > duals.constants.dataOf(block.limit).at(k))
      )
        return warn(block.origin, k);
    }
  }
}

function warn(atom: Node, entry: number): void {
  const [power, operand] = [describe(atom), describe(atom.operands[0])];
  const place = atom.isScalar ? '' : ` at ${atom.dims.subscript(entry)}`;
  emitWarning(
    'CONEPROG_POWER_DOMAIN',
    `${power} requires ${operand} ≥ 0, and that binds${place}. ` +
      `For a power of either sign, write power(abs(${operand}), ${evenExponentOf(atom)})`,
  );
}
