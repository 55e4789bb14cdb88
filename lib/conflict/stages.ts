// The search from end to end. Each stage takes a set that got flag -2, and gives one that is no larger.
import { ConeprogError } from '../ConeprogError.js';
import { inOwnNames } from '../explain/message.js';
import type { FlatProblem } from '../input/FlatProblem.js';
import type { Task } from '../input/problem.js';
import { DeletionFilter } from './DeletionFilter.js';
import { sparsify } from './elastic.js';
import { fromHeaviestRows } from './heaviest.js';
import { Oracle, type Proof, proofIn } from './Oracle.js';
import { withoutLoose } from './prune.js';
import { impossibleRow } from './singleRow.js';
import { KEPT, restrict, type System } from './System.js';
import { indicesIn, kindNamed, type MemberOf, toSystem } from './translate.js';

export interface Finding {
  readonly proof: Proof;
  readonly irreducible: boolean;
}

const KIND_OF_FIELD = { Aineq: 'ineqlin', Aeq: 'eqlin', socConstraints: 'soc' } as const;

/** Null if the problem is feasible. */
export async function searchConflict(
  { problem, options }: Task,
  memberOf: MemberOf,
): Promise<Finding | null> {
  const oracle = new Oracle(options);
  const whole = await toSystem(problem, memberOf, oracle.pause);
  await oracle.pause();
  const row = impossibleRow(whole, options.ConstraintTolerance);
  const proof = (row && (await oracle.refute(row))) ?? (await sparseProof(whole, problem, oracle));
  if (proof === null) return null;

  await oracle.pause();
  const kept = withoutLoose(restrict(whole, (c) => whole.member[c] === KEPT));
  const alone = kept.size > 0 ? await oracle.solve(kept) : null;
  const clash = alone && proofIn(kept, alone);
  if (clash) return { proof: clash, irreducible: true };

  const finding = await new DeletionFilter(whole, proof, oracle).run();
  return alone === null || alone.exitflag === 1 ? finding : { ...finding, irreducible: false };
}

/** Makes the only solve of full size. */
async function sparseProof(
  whole: System,
  problem: FlatProblem,
  oracle: Oracle,
): Promise<Proof | null> {
  if (whole.size === 0) return null;
  const result = await oracle.solve(whole);
  if (result.exitflag === 1) return null;
  const proof = proofIn(whole, result);
  if (proof) return sparsify(await fromHeaviestRows(proof, oracle), oracle);

  // The solver counts only the rows that it was given.
  const message = inOwnNames(result.output.message, (field, index) =>
    field === 'x'
      ? undefined
      : `${field}[${indicesIn(problem, whole, kindNamed(KIND_OF_FIELD[field]))[index]}]`,
  );
  throw new ConeprogError(
    'ERR_CONEPROG_LIMIT',
    `The problem was proven neither feasible nor infeasible. ${message}`,
  );
}
