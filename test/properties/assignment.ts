// Adams and Johnson's relaxation of a quadratic assignment: machines go to places along a line, and
// each pair costs its flow times its distance. Many of its equalities depend on others, and its
// optimum is degenerate, so that its factors are poor from the start.
import { sparse } from 'coneprog';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';

export function relaxedAssignment(n: number, seed: number) {
  const random = new Random(seed);
  const flows = tabulate(n, () => tabulate(n, () => Math.floor(random.uniform(0, 5))));
  const all = tabulate(n, (k) => k);
  const allBut = (one: number) => all.filter((k) => k !== one);
  const f = tabulate(n * n, () => 0);
  const pairs = new Map<number, number>();

  /** The variables for machine i at place j, and for that with machine k at place l. */
  const one = (i: number, j: number) => i * n + j;
  function both(i: number, j: number, k: number, l: number): number {
    if (i > k) return both(k, l, i, j);
    const key = one(i, j) * n * n + one(k, l);
    const column = pairs.get(key) ?? f.push(flows[i][k] * Math.abs(j - l)) - 1;
    pairs.set(key, column);
    return column;
  }

  // Each sum equals a variable, or if there is none, 1.
  const sums: { terms: number[]; equals?: number }[] = [];
  for (const i of all) {
    sums.push({ terms: all.map((j) => one(i, j)) }, { terms: all.map((j) => one(j, i)) });
    for (const j of all) {
      const equals = one(i, j);
      for (const k of allBut(i))
        sums.push({ terms: allBut(j).map((l) => both(i, j, k, l)), equals });
      for (const l of allBut(j))
        sums.push({ terms: allBut(i).map((k) => both(i, j, k, l)), equals });
    }
  }
  const entries = sums.flatMap(({ terms, equals }, row) => [
    ...terms.map((column) => [row, column, 1]),
    ...(equals === undefined ? [] : [[row, equals, -1]]),
  ]);
  const [rows, columns, values] = tabulate(3, (k) => entries.map((entry) => entry[k]));
  return {
    f,
    Aeq: sparse(rows, columns, values, sums.length, f.length),
    beq: sums.map(({ equals }) => (equals === undefined ? 1 : 0)),
    lb: f.map(() => 0),
  };
}
