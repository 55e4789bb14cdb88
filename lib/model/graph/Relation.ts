import { emitWarning } from '../../support/warning.js';
import type { Dimensions } from '../shapes/Dimensions.js';
import { modelError } from '../shapes/errors.js';
import { mixedModels } from './apply.js';
import { commonDimensions, conform } from './conform.js';
import { descendants } from './descendants.js';
import { describe } from './describe.js';
import { PLAIN } from './Evaluator.js';
import { checkLimit } from './faults.js';
import type { Node } from './Node.js';
import { AFFINE, CONCAVE, CONVEX, curvatureInWords, HAS_INFINITY } from './traits.js';

export type Comparison = '<=' | '>=' | '=';

/** For each: its method, the limit on the right that is none, and the curvature that each side needs. */
export const COMPARISONS = {
  '<=': { method: 'le', noLimit: Infinity, left: CONVEX, right: CONCAVE },
  '>=': { method: 'ge', noLimit: -Infinity, left: CONCAVE, right: CONVEX },
  '=': { method: 'eq', noLimit: undefined, left: AFFINE, right: AFFINE },
};

/** Two sides that are compared entry by entry, in a way that is convex. */
export class Relation {
  readonly left: Node;
  readonly comparison: Comparison;
  readonly right: Node;
  readonly dims: Dimensions;

  constructor(first: Node, comparison: Comparison, second: Node) {
    const rule = COMPARISONS[comparison];
    const [left, right] = conform(first, second, rule.method);
    this.left = left;
    this.comparison = comparison;
    this.right = right;
    this.dims = commonDimensions(left, right);
    if (left.model !== null && right.model !== null && left.model !== right.model) {
      throw mixedModels(left, right);
    }
    this.#checkSide(left, rule.left);
    this.#checkSide(right, rule.right);
    if (first.isConstant !== second.isConstant)
      this.#warnOfLostAxis(first.isConstant ? second : first);
    if (second.traits & HAS_INFINITY && !second.hasParameter && rule.noLimit)
      checkLimit(second, PLAIN, rule.noLimit, `the operand of ${rule.method}`);
  }

  get size(): number {
    return this.dims.size;
  }

  toString(): string {
    return `${describe(this.left)} ${this.comparison} ${describe(this.right)}`;
  }

  /** One total against a limit for each of its own terms is nearly always a sum along the wrong axis. */
  #warnOfLostAxis(side: Node): void {
    const added = this.dims.axes.filter((axis) => side.dims.find(axis) < 0 && axis.length > 1);
    if (added.length === 0 || (!side.isScalar && !side.dims.hasAxes)) return;
    // A selection drops an axis on purpose.
    const parts = descendants(
      side,
      ({ isConstant, operation }) =>
        !isConstant && !('selects' in operation && !operation.isImplicit),
    );
    const lost = added.find((axis) => parts.some(({ dims }) => dims.find(axis) >= 0));
    if (lost === undefined) return;
    emitWarning(
      'CONEPROG_LOST_AXIS',
      `In ${this.toString()}, the limit is on the axis ${lost.name}, but ${describe(side)} has been summed or reduced along it. ` +
        `So the same value is compared with the limit of every ${lost.name}. Should it be along another axis?`,
    );
  }

  #checkSide(side: Node, needed: number): void {
    if ((side.traits & needed) === needed) return;
    const curvature = curvatureInWords(side.traits);
    const [rule, advice] =
      needed === AFFINE
        ? [
            'an equality needs affine sides',
            'An inequality does the same where the objective presses against it',
          ]
        : [
            `the ${needed === CONVEX ? 'smaller side must be convex' : 'larger side must be concave'}`,
            `A ${curvature} expression can only be limited from ${needed === CONVEX ? 'below' : 'above'}`,
          ];
    throw modelError(
      `${this.toString()} is not a convex constraint: ${rule}, but ${describe(side)} is ${curvature}. ${advice}`,
    );
  }
}
