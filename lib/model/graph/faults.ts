// Finds, and names, the number in a parameter or a constant that a function cannot take.
import { modelError } from '../shapes/errors.js';
import { descendants } from './descendants.js';
import { describe } from './describe.js';
import type { Applicable, Constants, Node } from './Node.js';
import { HAS_INFINITY, HAS_PARAMETER } from './traits.js';

const INFINITY_ADVICE = 'An infinity can only be a bound, or one side of le or ge';

/** "p[gas] is 0", for the first entry of a constant that is wrong. Null if none is. */
export function wrongEntry(
  node: Node,
  constants: Constants,
  isWrong: (value: number) => boolean,
): string | null {
  const { stored, triplets } = constants.dataOf(node);
  const k = stored.findIndex(isWrong);
  if (k < 0) return null;
  // Only the operand has the user's own labels for the place.
  if (node.operation.isImplicit) return wrongEntry(node.operands[0], constants, isWrong);
  const entry = triplets ? triplets.i[k] * (node.shape[1] as number) + triplets.j[k] : k;
  const text = describe(node);
  const name = node.isScalar || node.operands.length === 0 ? text : `(${text})`;
  return `${name}${node.dims.subscript(entry)} is ${stored[k]}`;
}

const isNotFinite = (value: number): boolean => !Number.isFinite(value);

/** The first thing that goes wrong in computing a constant. */
function causeIn(constant: Node, constants: Constants): string | null {
  if (constants.dataOf(constant).isFinite) return null;
  const [first] = descendants(constant, (node) => !constants.dataOf(node).isFinite);
  const own = (first.operation as Applicable).fault?.(first, constants);
  const found = own ?? wrongEntry(first, constants, isNotFinite);
  return first.operands.length === 0 ? `${found}. ${INFINITY_ADVICE}` : found;
}

export const notFinite = (formula: string, cause: string | null): Error =>
  modelError(
    `A number in ${formula} is not finite${cause === null ? ". Look for a division by 0, an overflow, or a number outside a function's domain" : `: ${cause}`}`,
  );

/** Why a row that is made of these sides is not finite, if one of them is a constant that says. */
export function causeAmong(sides: readonly Node[], constants: Constants): string | null {
  const causes = sides.map((side) => (side.isConstant ? causeIn(side, constants) : null));
  return causes.find((cause) => cause !== null) ?? null;
}

/** Whether it is a constant whose numbers were not known to be finite where they were written. */
export const isUnchecked = ({ isConstant, traits }: Node): boolean =>
  isConstant && (traits & (HAS_PARAMETER | HAS_INFINITY)) !== 0;

/** What is wrong with the constant operands of a node that holds a variable, if anything. */
export function faultIn(node: Node, constants: Constants): string | null {
  for (const operand of node.operands) {
    if (!isUnchecked(operand)) continue;
    const cause = causeIn(operand, constants);
    if (cause !== null) return cause;
  }
  return (node.operation as Applicable).fault?.(node, constants) ?? null;
}

/** Refuses a limit that no number meets, or that is NaN. `noLimit` is the infinity that is allowed. */
export function checkLimit(limit: Node, constants: Constants, noLimit: number, what: string): void {
  if (constants.dataOf(limit).isFinite) return;
  const wrong = wrongEntry(limit, constants, (value) => isNotFinite(value) && value !== noLimit);
  if (wrong !== null)
    throw modelError(`Expected a finite number or ${noLimit} as ${what}, but ${wrong}`);
  // A division by 0 would otherwise pass for no limit.
  for (const part of descendants(limit, (node) => !constants.dataOf(node).isFinite)) {
    const fault = (part.operation as Applicable).fault?.(part, constants) ?? null;
    if (fault !== null) throw notFinite(what, fault);
  }
}
