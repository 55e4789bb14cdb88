// The search from end to end. Each stage takes a set that got flag -2, and gives one that is no larger.
import type { Task } from '../input/problem.js';
import { DeletionFilter } from './DeletionFilter.js';
import { sparsify } from './elastic.js';
import { firstProof } from './firstProof.js';
import { Oracle, type Proof, proofIn } from './Oracle.js';
import { withoutLoose } from './prune.js';
import { impossibleRow } from './singleRow.js';
import { KEPT, membersOf, restrict, type System } from './System.js';
import { type MemberOf, toSystem } from './translate.js';

export interface Finding {
  readonly proof: Proof;
  readonly irreducible: boolean;
}

/**
 * What a bound costs beside a row. It is quickly read, so at first little. The later costs lead to
 * other conflicts, in case the solver could not decide whether the first needs all its members.
 */
const MINOR_COSTS = [0.01, 1, 0.1];

/** Null if the problem is feasible. */
export async function searchConflict(
  { problem, options }: Task,
  memberOf: MemberOf,
): Promise<Finding | null> {
  const oracle = new Oracle(options);
  const whole = await toSystem(problem, memberOf, oracle);
  const row = await impossibleRow(whole, options.ConstraintTolerance, oracle);
  const plain = row && (await oracle.refute(row));
  const proof = plain ?? (await firstProof(whole, problem, oracle));
  if (proof === null) return null;

  await oracle.pause();
  const kept = withoutLoose(restrict(whole, (c) => whole.member[c] === KEPT));
  const alone = kept.size > 0 ? await oracle.solve(kept) : null;
  const clash = alone && proofIn(kept, alone);
  if (clash) return { proof: clash, irreducible: true };

  const finding = await (plain
    ? new DeletionFilter(whole, plain, oracle).run()
    : shrink(whole, proof, oracle));
  return alone === null || alone.exitflag === 1 ? finding : { ...finding, irreducible: false };
}

async function shrink(whole: System, proof: Proof, oracle: Oracle): Promise<Finding> {
  let best = proof;
  for (const minorCost of MINOR_COSTS) {
    if (!oracle.hasTime) break;
    const sparse = await sparsify(proof, minorCost, oracle);
    const finding = await new DeletionFilter(whole, sparse, oracle).run();
    if (finding.irreducible) return finding;
    if (membersOf(finding.proof.system).size < membersOf(best.system).size) best = finding.proof;
  }
  return { proof: best, irreducible: false };
}
