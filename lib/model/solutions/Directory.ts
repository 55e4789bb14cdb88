import { describe } from '../graph/describe.js';
import type { Relation } from '../graph/Relation.js';
import type { Origin } from '../lowering/Blocks.js';
import type { Compiled } from '../lowering/Compiled.js';
import { modelError, unknownName } from '../shapes/errors.js';

/** Finds what a model had in one solve. Its tables are made at their first use. */
export class Directory {
  #places: Map<Relation, number> | undefined;
  #named: Map<string, Origin> | undefined;

  constructor(private readonly compiled: Compiled) {}

  placeOf(constraint: Relation): number {
    this.#places ??= new Map(this.compiled.statement.constraints.map((one, k) => [one, k]));
    const place = this.#places.get(constraint);
    if (place !== undefined) return place;
    throw modelError(`${constraint.toString()} was not a constraint of the model in this solve`);
  }

  /** The variable, parameter or constraint of that name. */
  find(name: string, user: string): Origin {
    const found = (this.#named ??= this.#allNamed()).get(name);
    if (found !== undefined) return found;
    throw unknownName(
      `${user} finds no variable, parameter or constraint of this solve called`,
      name,
      this.#named.keys(),
    );
  }

  #allNamed(): Map<string, Origin> {
    const { statement, parameters } = this.compiled;
    const named = new Map<string, Origin>();
    for (const node of [...statement.variables, ...parameters.keys()])
      named.set(describe(node), node);
    statement.names.forEach(
      (name, k) => name !== null && named.set(name, statement.constraints[k]),
    );
    return named;
  }
}
