import type { Node } from '../graph/Node.js';
import type { Relation } from '../graph/Relation.js';
import type { Variable } from '../graph/variable.js';
import type { Data } from '../shapes/Data.js';

/** What a model consists of at one time. */
export interface Statement {
  readonly sense: 'min' | 'max';
  readonly objective: Node;
  readonly variables: readonly Variable[];
  readonly constraints: readonly Relation[];
  /** Each constraint's name, if it has one. */
  readonly names: readonly (string | null)[];
  readonly userColumns: number;
  /** For a repair: the constraints that get slack variables. */
  readonly loosened?: ReadonlySet<Relation>;
  /** For each cone ‖e‖² ≤ p·q whose factors are not both numbers, about √(p/q). Without it, 1. */
  readonly balances?: Float64Array;
  /**
   * For a conflict: every constraint, bound and domain stays apart, so that any can be left out,
   * and of the objective only the domains count.
   */
  readonly isTakenApart?: true;
}

export type ParameterValues = ReadonlyMap<Node, Data>;
