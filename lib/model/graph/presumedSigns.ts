// The rules take an odd power of a parameter to be ≥ 0. This finds what rests on that, and checks it.
import { modelError } from '../shapes/errors.js';
import { descendants } from './descendants.js';
import { describe } from './describe.js';
import { wrongEntry } from './faults.js';
import { type Applicable, type Constants, NO_OPERANDS, Node } from './Node.js';
import { PRESUMES_SIGN, ZERO } from './traits.js';

const presumes = ({ traits }: Node): boolean => (traits & PRESUMES_SIGN) !== 0;

/** What the rules would know of an operand without the presumption. */
function unsigned(e: Node): Node {
  if (!presumes(e)) return e;
  const traits = e.traits & ~(ZERO | PRESUMES_SIGN);
  return new Node({ name: 'unsigned' }, NO_OPERANDS, undefined, e.dims, traits, null);
}

/** Whether a result's sign follows from a presumed one. A join also shows the signs of its parts. */
export function passesOnPresumedSign<Detail>(
  operation: Applicable<Detail>,
  operands: readonly Node[],
  detail: Detail,
): boolean {
  if ('joins' in operation || operation.isImplicit) return true;
  return operation.sign(operands, detail) !== operation.sign(operands.map(unsigned), detail);
}

/** Whether the curvature of a node follows from a sign that is only presumed. */
export function restsOnPresumedSign({ operation, operands, detail }: Node): boolean {
  const { monotonicity } = operation as Applicable;
  if (typeof monotonicity !== 'function' || !operands.some(presumes)) return false;
  const sure = operands.map(unsigned);
  return operands.some(
    (e, k) => !e.isAffine && monotonicity(operands, k, detail) !== monotonicity(sure, k, detail),
  );
}

export function checkPresumedSigns(node: Node, constants: Constants): void {
  for (const part of descendants(node, (one) => one === node || presumes(one))) {
    if (!part.isConstant || part.operation.name !== 'power') continue;
    const wrong = wrongEntry(part, constants, (value) => value < 0);
    if (wrong !== null)
      throw modelError(
        `The curvature of ${describe(node)} needs a power that is ≥ 0, but ${wrong}`,
      );
  }
}
