import type { Statement } from '../lowering/Statement.js';
import type { Dimensions } from '../shapes/Dimensions.js';
import type { Label } from '../shapes/shape.js';

/** One entry of a constraint or a variable. */
export interface Entry {
  /** A variable's name; or a constraint's, or its formula if it has none. */
  name: string;
  /** 0 for a scalar, and counted row after row for a matrix. */
  index: number;
  /** Its label on each axis, in their order. Absent without axes. */
  labels?: Label[];
}

/** @internal */
export function entryOf(name: string, dims: Dimensions, index: number): Entry {
  return dims.hasAxes ? { name, index, labels: dims.labelsOf(index) } : { name, index };
}

/** @internal For a message: `balance[west,12]`. */
export const entryInWords = ({ name, labels }: Entry): string =>
  labels ? `${name}[${labels.join()}]` : name;

/** @internal */
export function nameOfConstraint({ constraints, names }: Statement, constraint: number): string {
  return names[constraint] ?? constraints[constraint].toString();
}
