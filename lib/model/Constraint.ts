import { conform, mixedModels, spreadShape, toExpression } from './apply.js';
import { describe } from './describe.js';
import { modelError } from './errors.js';
import type { Expression } from './Expression.js';
import type { Shape } from './shape.js';
import { AFFINE, CONCAVE, CONVEX, curvatureInWords } from './traits.js';

export type Relation = '<=' | '>=' | '=';

/** For each relation: its method, the limit that is none, and the curvature that each side needs. */
const RULES = {
  '<=': { method: 'le', noLimit: Infinity, left: CONVEX, right: CONCAVE },
  '>=': { method: 'ge', noLimit: -Infinity, left: CONCAVE, right: CONVEX },
  '=': { method: 'eq', noLimit: undefined, left: AFFINE, right: AFFINE },
};

/** What `le`, `ge` and `eq` return. It takes effect once it is given to `model.constrain`. */
export class Constraint<out S extends Shape = Shape> {
  readonly left: Expression;
  readonly relation: Relation;
  readonly right: Expression;
  /** `[]`, `[n]` or `[rows, cols]`: it holds for each entry. */
  readonly shape: S;
  /** @internal */
  name: string | null = null;
  /** @internal Its place among its model's constraints, once it has been added. */
  index = -1;

  /** @internal */
  constructor(expression: Expression, relation: Relation, other: unknown) {
    const rule = RULES[relation];
    const sides = conform(expression, toExpression(other, rule.method, rule.noLimit), rule.method);
    const [left, right] = sides;
    this.left = left;
    this.relation = relation;
    this.right = right;
    this.shape = spreadShape(sides) as S;
    if (left.model !== null && right.model !== null && left.model !== right.model) {
      throw mixedModels(left, right);
    }
    this.#checkSide(left, rule.left);
    this.#checkSide(right, rule.right);
  }

  /** The formula, in the model's own names. A long one is cut short. */
  toString(): string {
    return `${describe(this.left)} ${this.relation} ${describe(this.right)}`;
  }

  /** @internal What `console.log` shows. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `Constraint ${this.toString()}`;
  }

  #checkSide(side: Expression, needed: number): void {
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
