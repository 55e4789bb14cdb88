import { KINDS } from './conflict/kinds.js';
import { searchConflict } from './conflict/stages.js';
import { indicesIn } from './conflict/translate.js';
import { readStructure } from './input/problem.js';
import type { Conflict, Problem, Vector } from './types.js';

/**
 * Finds a few constraints that alone have no solution, or `null` if the problem is feasible.
 *
 * The problem is copied before it returns, and its objective plays no part. It prints nothing and
 * never throws: every error rejects the promise. `MaxTime` is for the whole search.
 *
 * @example
 * const conflict = await findConflict({ f: [0, 0], Aineq: [[1, 1]], bineq: [1], lb: [1, 1] });
 * // { ineqlin: [0], lower: [0, 1], irreducible: true, ... }
 */
export async function findConflict<F extends Vector>(
  problem: Problem<F>,
): Promise<Conflict | null> {
  const task = readStructure(problem);
  const finding = await searchConflict(task, (_kind, _index, id) => id);
  if (finding === null) return null;
  const conflict: Conflict = {
    ineqlin: [],
    eqlin: [],
    soc: [],
    exp: [],
    pow: [],
    lower: [],
    upper: [],
    irreducible: finding.irreducible,
  };
  KINDS.forEach(({ name }, kind) => {
    conflict[name] = Array.from(indicesIn(task.problem, finding.proof.system, kind));
  });
  return conflict;
}
