import { allocateDoubles, allocateIndices } from '../../input/memory.js';
import { SAVED_ROUNDING } from '../../support/rounding.js';
import { sparse } from '../../sparse.js';
import type { SparseMatrix } from '../../SparseMatrix.js';
import { quote } from '../../support/text.js';
import { formatError } from '../errors.js';
import type { MpsFile, QuadraticSection } from './MpsFile.js';

/** Mirror images that differ by less than this fraction of the largest entry differ by rounding. */
const PRINTED_ROUNDING = 1e-12;

type Term = (k: number) => number;

/** A section's matrix times `factor`. QUADOBJ and QSECTION list one triangle, the others both. */
export function quadraticMatrix(
  file: MpsFile,
  section: QuadraticSection,
  factor: number,
): SparseMatrix {
  const { keyword, line, i, j, v } = section;
  const fail = (message: string): never => {
    throw formatError(file.reading.name, line, message);
  };
  const sum = (entry: Term, mirror: Term): SparseMatrix =>
    withMirrors(section, file.columns.size, entry, mirror);
  const overflow = `the numbers of this ${keyword} overflow when added`;

  const isTriangle = keyword === 'QUADOBJ' || keyword === 'QSECTION';
  const given: Term = (k) => Number(v[k] !== 0);
  if (firstAbove(sum(given, isTriangle ? given : () => 0), 1))
    file.conventions.note('repeatedTerm', line, () => keyword);
  if (!isTriangle) {
    if (!Number.isFinite(v.reduce((total, entry) => total + Math.abs(factor * entry), 0)))
      fail(overflow);
    const largest = v.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    // Each of two mirror images may also be off by half a unit in its sixth digit.
    const slack: Term = (k) => (SAVED_ROUNDING / 2) * Math.abs(v[k]);
    const skew = sum(
      (k) => (i[k] === j[k] ? 0 : v[k] - slack(k)),
      (k) => -v[k] - slack(k),
    );
    const pair = firstAbove(skew, PRINTED_ROUNDING * largest)
      ?.sort((a, b) => a - b)
      .map((column) => quote(file.columns.nameOf(column)));
    if (pair && keyword === 'QMATRIX')
      fail(
        `QMATRIX is not symmetric in ${pair.join(' and ')}. It lists both triangles, and QUADOBJ one`,
      );
    if (pair) file.conventions.note('oneTriangle', line, () => keyword);
  }
  const scaled: Term = (k) => (isTriangle || i[k] === j[k] ? factor : factor / 2) * v[k];
  const matrix = sum(scaled, scaled);
  return matrix.isFinite ? matrix : fail(overflow);
}

/** The sum of `entry(k)` in the place of each term k, and `mirror(k)` across the diagonal from it. */
function withMirrors(
  { i, j }: QuadraticSection,
  n: number,
  entry: Term,
  mirror: Term,
): SparseMatrix {
  const count = i.length;
  const [rows, columns] = [allocateIndices(2 * count), allocateIndices(2 * count)];
  const values = allocateDoubles(2 * count);
  for (let k = 0; k < count; k++) {
    rows[k] = columns[count + k] = i[k];
    columns[k] = rows[count + k] = j[k];
    values[k] = entry(k);
    values[count + k] = i[k] === j[k] ? 0 : mirror(k);
  }
  return sparse(rows, columns, values, n, n);
}

/** The row and column of the first entry that is larger than `limit`. */
function firstAbove(
  { entries: { store, start, end } }: SparseMatrix,
  limit: number,
): number[] | undefined {
  for (let k = start; k < end; k++) if (store.v[k] > limit) return [store.i[k], store.j[k]];
  return undefined;
}
