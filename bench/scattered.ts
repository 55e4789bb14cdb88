import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { sparse } from 'coneprog';
import type { Problem, Vector } from 'coneprog';

const ENTRIES_PER_COLUMN = 4;

/** A linear program with entries in random places. It has no small separators, so it is slow to order. */
export function scattered(rows: number): { problem: Problem<Vector> } {
  const random = new Random(0);
  const columns = 2 * rows;
  const j = tabulate(ENTRIES_PER_COLUMN * columns, (k) => k % columns);
  const i = j.map(() => random.index(rows));
  const values = j.map(() => random.normal());
  const problem = {
    f: tabulate(columns, () => random.normal()),
    Aeq: sparse(i, j, values, rows, columns),
    beq: tabulate(rows, () => 0),
    lb: tabulate(columns, () => -1),
    ub: tabulate(columns, () => 1),
  };
  return { problem };
}
