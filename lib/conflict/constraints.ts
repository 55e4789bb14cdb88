// Conflicts among single constraints: each is a member of its own.
import type { Task } from '../input/problem.js';
import type { Conflict } from '../types.js';
import { KINDS } from './kinds.js';
import { searchConflict } from './stages.js';
import { indicesIn } from './translate.js';

export async function findConstraintsInConflict(task: Task): Promise<Conflict | null> {
  const finding = await searchConflict(task, (_kind, _index, id) => id);
  if (finding === null) return null;
  const { proof, irreducible } = finding;
  const conflict: Conflict = {
    ineqlin: [],
    eqlin: [],
    soc: [],
    exp: [],
    pow: [],
    lower: [],
    upper: [],
    irreducible,
  };
  KINDS.forEach(({ name }, kind) => {
    conflict[name] = Array.from(indicesIn(task.problem, proof.system, kind));
  });
  return conflict;
}
