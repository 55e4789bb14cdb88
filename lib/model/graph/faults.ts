// Finds, and names, the number in a parameter or a constant that a function cannot take.
import { modelError } from '../shapes/errors.js';
import { descendants } from './descendants.js';
import { describe } from './describe.js';
import { type Applicable, type Constants, NO_OPERANDS, Node } from './Node.js';
import { HAS_INFINITY, HAS_PARAMETER, PRESUMES_SIGN, ZERO } from './traits.js';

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

/** What is wrong with the constant operands of a node that holds a variable, if anything. */
export function faultIn(node: Node, constants: Constants): string | null {
  for (const operand of node.operands) {
    if (!operand.isConstant || (operand.traits & (HAS_PARAMETER | HAS_INFINITY)) === 0) continue;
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
