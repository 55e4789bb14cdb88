// The factor R'R = Q that turns a quadratic form into a cone. native/api/square_root.cpp finds it.
import { ConeprogError } from '../ConeprogError.js';
import type { FlatMatrix } from '../input/FlatProblem.js';
import { MAX_COUNT } from '../input/limits.js';
import { allocateDoubles, allocateIndices } from '../input/memory.js';
import { ALWAYS_AVAILABLE_BYTES, SystemMemory } from '../input/SystemMemory.js';
import { SparseMatrix } from '../SparseMatrix.js';
import { COMPUTED_ROUNDING } from '../support/rounding.js';
import { addon, type NativeRoot } from './addon.js';

/** The addon counts only its large arrays against its limit. */
const SHARE_OF_SPARE = 0.8;
/** What it takes for each entry of a full square, at the very most. */
const BYTES_PER_PLACE = 100;

export type SemidefiniteFactor =
  | {
      R: SparseMatrix;
      /** Row k has an entry in column `pivots[k]`, and later rows have none there. */
      pivots: Int32Array;
      fault: null;
      /** What to tell the user, if the diagonal had to be raised by more than arithmetic explains. */
      warning?: string;
    }
  /** The form is negative along a direction in which variable `fault` takes part. */
  | { R: null; pivots: null; fault: number; warning?: undefined };

interface Limits {
  /** Whether the diagonal may be raised as far as the rounding of an H requires. */
  mayRound: boolean;
  /** The most entries that R may have beyond those of Q. */
  mostFill?: number;
}

/** `Q` is symmetric and finite, with both triangles. */
export function semidefiniteFactor(
  Q: FlatMatrix,
  { mayRound, mostFill = Infinity }: Limits,
): SemidefiniteFactor {
  const { start, column, value } = Q;
  const order = start.length - 1;
  const mostEntries = Math.min(value.length + mostFill, MAX_COUNT - 1);
  const root = isPositiveDiagonal(Q)
    ? rootOfDiagonal(Q)
    : addon().findSquareRoot(
        start,
        column,
        value,
        Float64Array.of(Number(mayRound), mostEntries, memoryFor(order)),
        allocateRoot,
      );
  if (typeof root === 'number') return { R: null, pivots: null, fault: root };
  if (!('pivots' in root)) throw new ConeprogError(...root);
  const { i, j, v, pivots, share, noise } = root;
  const entries = { store: { i, j, v }, start: 0, end: v.length };
  const R = SparseMatrix.of(pivots.length, order, entries, true);
  if (share <= COMPUTED_ROUNDING && noise === 0) return { R, pivots, fault: null };
  const warning = `is semidefinite only up to rounding, so each diagonal entry is raised by ${share.toExponential(0)} of itself${noise > 0 ? `, and by ${noise} of the largest` : ''}`;
  return { R, pivots, fault: null, warning };
}

/** Most cones in files are such, and they then open where there is no addon. */
export function isPositiveDiagonal({ start, column, value }: FlatMatrix): boolean {
  return column.every((j, k) => value[k] > 0 && start[j] === k && start[j + 1] === k + 1);
}

function rootOfDiagonal({ column, value }: FlatMatrix): NativeRoot {
  const root = allocateRoot(value.length, value.length, 0, 0);
  for (let k = 0; k < value.length; k++) {
    root.i[k] = k;
    root.j[k] = root.pivots[k] = column[k];
    root.v[k] = Math.sqrt(value[k]);
  }
  return root;
}

function allocateRoot(rows: number, entries: number, share: number, noise: number): NativeRoot {
  const [i, j, pivots] = [entries, entries, rows].map(allocateIndices);
  return { i, j, v: allocateDoubles(entries), pivots, share, noise };
}

function memoryFor(order: number): number {
  if (order ** 2 * BYTES_PER_PLACE <= ALWAYS_AVAILABLE_BYTES) return ALWAYS_AVAILABLE_BYTES;
  return Math.max(SHARE_OF_SPARE * new SystemMemory().spare(), 1);
}
