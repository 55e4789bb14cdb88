import { type ConePart, sparse, type StoredProblem } from '../index.js';

/** Such as "3 variables, 1 cone, 2 bounds, 3 nonzeros". */
export function describeSize({ H, socConstraints, Aineq, Aeq, lb, ub }: StoredProblem): string {
  const bounds = lb.filter(Number.isFinite).length + ub.filter(Number.isFinite).length;
  const inCones = socConstraints.reduce((sum, { A, d }) => sum + nonzeros(A) + nonzeros(d), 0);
  const counts = [
    [lb.length, 'variable', 'variables'],
    [socConstraints.length, 'cone', 'cones'],
    [Aineq.rows, 'inequality', 'inequalities'],
    [Aeq.rows, 'equality', 'equalities'],
    [bounds, 'bound', 'bounds'],
    [Aineq.nnz + Aeq.nnz + inCones, 'nonzero', 'nonzeros'],
    [H?.nnz ?? 0, 'entry in H', 'entries in H'],
  ] as const;
  return counts
    .filter(([count]) => count > 0)
    .map(([count, one, many]) => `${count.toLocaleString('en')} ${count === 1 ? one : many}`)
    .join(', ');
}

function nonzeros(part: ConePart): number {
  return sparse(part).nnz;
}
