// Whether an expression that others use is better kept as a variable than multiplied out.
import type { Rows } from './Rows.js';

/** How much use is made of a shared expression: its entries are read so often, for so many rows. */
export interface Use {
  readonly reads: number;
  readonly rows: number;
}

/** Fewer entries than this cost the solver next to nothing, and fewer variables are easier to read. */
const FEWEST_ENTRIES = 10_000;
/** A variable and its equality cost the solver more than their entries, so the saving must be plain. */
const LEAST_SAVING = 3;

/**
 * For the last rows of `stored`, from `first` on. Rows with a column from `firstPlaceholder` on
 * hold a square of the objective, which no equality can.
 */
export function isWorthAVariable(
  stored: Rows,
  first: number,
  { reads, rows }: Use,
  firstPlaceholder: number,
): boolean {
  const size = stored.count - first;
  const entries = stored.end - stored.start[first];
  const enough = Math.max(FEWEST_ENTRIES, LEAST_SAVING * (reads + entries + size));
  if (!((reads * entries) / size > enough)) return false;
  // However many terms a user's row gets, it has each column only once.
  const columns = new Set<number>();
  for (let k = stored.start[first]; k < stored.end; k++) {
    if (stored.column[k] >= firstPlaceholder) return false;
    if (rows * columns.size <= enough) columns.add(stored.column[k]);
  }
  return rows * columns.size > enough;
}
