// What a function of the modelling layer defines. Each file of functions/ holds one.
import type { ConicForm } from './compile/ConicForm.js';
import type { Data, Values } from './Data.js';
import type { Expression } from './Expression.js';

/** An expression, as the operation that made it sees it. */
export type Node<Detail> = Expression & { readonly detail: Detail };

/** Receives the terms of one entry of a linear function. */
export interface Terms {
  /** Adds `weight` times an entry of an operand. A scalar operand ignores `entry`. */
  add(operand: Expression, entry: number, weight: number): void;
  /** The present numbers of an operand that holds no variable. */
  dataOf(operand: Expression): Data;
}

export interface Operation<Detail = unknown> {
  /** As a user writes it. */
  readonly name: string;
  /** The expression as text, given its operands' texts. The default is `name(operands)`. */
  format?(texts: string[], node: Node<Detail>): string;
  /** How tightly an infix `format` binds: 1 for a sum, 2 for a product, 3 for an index. */
  readonly precedence?: number;
}

interface Rules<Detail> extends Operation<Detail> {
  /** The result's sign, from traits.ts. */
  sign(operands: readonly Expression[], detail: Detail): number;
  /** The monotonicity in operand number `index`, from traits.ts. */
  monotonicity(operands: readonly Expression[], index: number, detail: Detail): number;
  /** The usual way out, for a use that breaks the rules of convexity. */
  readonly advice?: string;
}

export interface Linear<Detail = undefined> extends Rules<Detail> {
  /** Passes `weight` times one entry of the result to `terms`. This also gives the value. */
  expand(node: Node<Detail>, entry: number, weight: number, terms: Terms): void;
  /** Whether an entry of `operand` may be read several times. By default, only a spread scalar is. */
  rereads?(operand: Expression): boolean;
  /** Its entries are those of its operands, each once. */
  readonly joins?: true;
}

interface Nonlinear<Detail> extends Rules<Detail> {
  /** `CONVEX` or `CONCAVE`. */
  readonly curvature: number;
  value(operands: Values[], node: Node<Detail>): Values;
}

/** A function whose conic form is a set of constraints on any limit of it. */
export interface Bounded<Detail = undefined> extends Nonlinear<Detail> {
  /**
   * Requires `node ≤ limit` of a convex function, and `node ≥ limit` of a concave one.
   * Every block that it adds holds `limit`, so their multipliers add up to that constraint's.
   */
  bound(node: Node<Detail>, limit: Expression, form: ConicForm): void;
  /** For a function that is quadratic in its one operand, and so can go to `H`. */
  quadratic?(node: Node<Detail>): Quadratic;
}

/** The square of each entry, their sum, or e'Qe. */
export type Quadratic = 'each' | 'sum' | Data;

/** A function whose conic form is another expression, in new variables. */
export interface Rewritten<Detail = undefined> extends Nonlinear<Detail> {
  /** An expression whose best value, over the variables that this adds to `form`, is `node`. */
  rewrite(node: Node<Detail>, form: ConicForm): Expression;
}

export type Atom<Detail = unknown> = Bounded<Detail> | Rewritten<Detail>;
export type Applicable<Detail = unknown> = Linear<Detail> | Atom<Detail>;
