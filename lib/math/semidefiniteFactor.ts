// A left-looking Cholesky factorisation with threshold pivoting, of a matrix that may be singular.
// It works on the matrix scaled to a unit diagonal, so no decision depends on the variables' units.
import { ConeprogError } from '../ConeprogError.js';
import type { FlatMatrix } from '../input/FlatProblem.js';
import { minimumDegree } from './minimumDegree.js';

/** How far from semidefinite the rounding of the data may leave a Schur complement: about √ε. */
const ROUNDING = 1e-8;
/** The rounding that each term subtracted from a pivot may leave in it. */
const ERROR_PER_TERM = 8 * Number.EPSILON;
/** A pivot waits while an entry of its column is this many times as large. */
const LARGEST_MULTIPLIER = 10;
/** Entries that R may have beyond those of Q: a few hundred MB, and about a minute's work. */
export const MOST_FILL = 20e6;

export type SemidefiniteFactor =
  | {
      /** R'R = Q, with one row for each pivot. */
      R: FlatMatrix;
      /** Row k has an entry in column `pivots[k]`, and later rows have none there. */
      pivots: number[];
      fault: null;
    }
  /** The quadratic form is negative along a direction in which variable `fault` takes part. */
  | { R: null; pivots: null; fault: number };

/** Factors a symmetric `Q`, given by both triangles with no repeated entry, as R'R. */
export function semidefiniteFactor(Q: FlatMatrix, mostFill = MOST_FILL): SemidefiniteFactor {
  const mostEntries = Q.start[Q.start.length - 1] + mostFill;
  const elimination = new Elimination(Q, mostEntries);
  let waiting = minimumDegree(Q, mostEntries) ?? refuseFill(mostEntries);
  // Each pass takes every pivot within LARGEST_MULTIPLIER² of the largest, so there are few passes.
  while (waiting.length > 0 && elimination.fault === null)
    waiting = waiting.filter((j) => elimination.fault === null && !elimination.eliminate(j));
  const { fault, pivots } = elimination;
  return fault === null
    ? { R: elimination.factor(), pivots, fault }
    : { R: null, pivots: null, fault };
}

function refuseFill(mostEntries: number): never {
  const message = `The Cholesky factor of a quadratic form has more than the limit of ${mostEntries} entries`;
  throw new ConeprogError('ERR_CONEPROG_LIMIT', message);
}

class Elimination {
  fault: number | null = null;
  readonly pivots: number[] = [];
  /** The square roots of Q's diagonal. */
  private readonly scale: Float64Array;
  /** The diagonal of the Schur complement. */
  private readonly diagonal: Float64Array;
  /** The variables not yet eliminated are `variableAt[done]` and on. `placeOf` is the inverse. */
  private readonly variableAt: Int32Array;
  private readonly placeOf: Int32Array;
  private done = 0;
  private entries = 0;

  /** The sparse rows of R end to end, each with the entries of eliminated variables first. */
  private readonly rowStart = [0];
  private readonly liveStart: number[] = [];
  private readonly rowColumn: number[] = [];
  private readonly rowValue: number[] = [];
  /** For each variable, pairs of a sparse row and its entry there. */
  private readonly rowsOf: (number[] | undefined)[];
  /** The rows after the first that is half full. Entry k belongs to `variableAt[denseFrom + k]`. */
  private readonly denseRows: Float64Array[] = [];
  private denseFrom = 0;

  /** One column of the Schur complement, by place, and the places of its entries. */
  private readonly work: Float64Array;
  private readonly pattern: number[] = [];
  private readonly inPattern: Uint8Array;

  constructor(
    private readonly Q: FlatMatrix,
    private readonly mostEntries: number,
  ) {
    const { start, column, value } = Q;
    const n = start.length - 1;
    this.scale = new Float64Array(n);
    for (let i = 0; i < n; i++) {
      let isEmpty = true;
      for (let k = start[i]; k < start[i + 1]; k++) {
        if (value[k] !== 0) isEmpty = false;
        if (column[k] === i && value[k] > 0) this.scale[i] = Math.sqrt(value[k]);
      }
      if (!isEmpty && this.scale[i] === 0) this.fault ??= i;
    }
    this.diagonal = this.scale.map(Math.sign);
    this.variableAt = new Int32Array(n).map((_, i) => i);
    this.placeOf = this.variableAt.slice();
    this.rowsOf = new Array<undefined>(n).fill(undefined);
    this.work = new Float64Array(n);
    this.inPattern = new Uint8Array(n);
  }

  /** Pivots on `j`, or drops it if its column is only rounding. False if it must wait. */
  eliminate(j: number): boolean {
    const { diagonal, variableAt, work, pattern } = this;
    this.swap(this.placeOf[j], this.done++);
    this.loadColumn(j);
    const pivot = diagonal[j];
    const terms = 1 + (this.rowsOf[j]?.length ?? 0) / 2 + this.denseRows.length;
    const negligible = Math.min(ERROR_PER_TERM * terms, ROUNDING / LARGEST_MULTIPLIER);
    let largest = 0;
    let staysSemidefinite = true;
    if (pivot < -ROUNDING) this.fault = j;
    for (const place of pattern) {
      const other = diagonal[variableAt[place]];
      const square = work[place] ** 2;
      largest = Math.max(largest, Math.abs(work[place]));
      if (square > pivot * (other + negligible)) staysSemidefinite = false;
      if (!(square <= (pivot + ROUNDING) * (other + ROUNDING))) this.fault ??= variableAt[place];
    }
    const isStable = pivot > negligible && largest <= LARGEST_MULTIPLIER * pivot;
    const isSmall = Math.max(pivot, largest) <= 2 * ROUNDING;
    if (isStable && (staysSemidefinite || !isSmall)) this.addRow(j, Math.sqrt(pivot));
    for (const place of pattern) work[place] = this.inPattern[place] = 0;
    if (isStable || isSmall) return true;
    this.done--;
    return false;
  }

  /** R in the variables' own units, with each row's entries by increasing column. */
  factor(): FlatMatrix {
    const { rowStart, denseRows, variableAt, denseFrom, scale, work } = this;
    const start = new Int32Array(this.pivots.length + 1);
    const [column, value] = [new Int32Array(this.entries), new Float64Array(this.entries)];
    let count = 0;
    const add = (j: number, entry: number): void => {
      if (entry === 0) return;
      column[count++] = j;
      work[j] = entry * scale[j];
    };
    for (let row = 0; row < this.pivots.length; row++) {
      if (row < this.liveStart.length) {
        for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
          add(this.rowColumn[k], this.rowValue[k]);
      } else {
        const entries = denseRows[row - this.liveStart.length];
        for (let k = 0; k < entries.length; k++) add(variableAt[denseFrom + k], entries[k]);
      }
      if (count > start[row] + 1) column.subarray(start[row], count).sort();
      for (let k = start[row]; k < count; k++) value[k] = work[column[k]];
      start[row + 1] = count;
    }
    return { start, column: column.subarray(0, count), value: value.subarray(0, count) };
  }

  private swap(a: number, b: number): void {
    const { variableAt, placeOf, denseFrom } = this;
    if (a === b) return;
    exchange(placeOf, variableAt[a], variableAt[b]);
    exchange(variableAt, a, b);
    for (const row of this.denseRows) exchange(row, a - denseFrom, b - denseFrom);
  }

  private loadColumn(j: number): void {
    const { Q, scale, placeOf, done, work, pattern, inPattern, rowColumn, rowValue } = this;
    pattern.length = 0;
    if (scale[j] === 0) return;
    const add = (place: number, term: number): void => {
      if (!inPattern[place]) pattern.push(place);
      inPattern[place] = 1;
      work[place] += term;
    };
    for (let k = Q.start[j]; k < Q.start[j + 1]; k++) {
      const i = Q.column[k];
      if (placeOf[i] >= done && Q.value[k] !== 0) add(placeOf[i], Q.value[k] / scale[i] / scale[j]);
    }
    const rows = this.rowsOf[j] ?? [];
    for (let pair = 0; pair < rows.length; pair += 2) {
      const [row, weight] = [rows[pair], rows[pair + 1]];
      for (let k = this.liveStart[row], end = this.rowStart[row + 1]; k < end; k++) {
        const place = placeOf[rowColumn[k]];
        if (place >= done) {
          add(place, -weight * rowValue[k]);
        } else if (rowColumn[k] !== j) {
          exchange(rowColumn, k, this.liveStart[row]);
          exchange(rowValue, k, this.liveStart[row]++);
        }
      }
    }
    if (this.denseRows.length === 0) return;
    subtractProducts(this.denseRows, done - 1 - this.denseFrom, work.subarray(this.denseFrom));
    for (let place = done; place < work.length; place++) add(place, 0);
  }

  private addRow(j: number, root: number): void {
    const { variableAt, work, pattern, done, denseRows } = this;
    this.entries += pattern.length + 1;
    if (this.entries > this.mostEntries) refuseFill(this.mostEntries);
    this.pivots.push(j);
    for (const place of pattern) {
      work[place] /= root;
      this.diagonal[variableAt[place]] -= work[place] ** 2;
    }
    if (2 * pattern.length >= work.length - done) {
      if (denseRows.length === 0) this.denseFrom = done - 1;
      const row = work.slice(this.denseFrom);
      row[done - 1 - this.denseFrom] = root;
      denseRows.push(row);
      return;
    }
    const row = this.liveStart.push(this.rowColumn.push(j)) - 1;
    this.rowValue.push(root);
    for (const place of pattern) {
      if (work[place] === 0) continue;
      this.rowColumn.push(variableAt[place]);
      this.rowValue.push(work[place]);
      (this.rowsOf[variableAt[place]] ??= []).push(row, work[place]);
    }
    this.rowStart.push(this.rowColumn.length);
  }
}

function exchange(list: Record<number, number>, a: number, b: number): void {
  const first = list[a];
  list[a] = list[b];
  list[b] = first;
}

/** target[k] −= Σ row[at] · row[k] for each k after `at`. Four rows share each store. */
function subtractProducts(rows: Float64Array[], at: number, target: Float64Array): void {
  const end = target.length;
  let next = 0;
  for (; next + 4 <= rows.length; next += 4) {
    const [a, b, c, d] = [rows[next], rows[next + 1], rows[next + 2], rows[next + 3]];
    const [wa, wb, wc, wd] = [a[at], b[at], c[at], d[at]];
    for (let k = at + 1; k < end; k++) target[k] -= wa * a[k] + wb * b[k] + wc * c[k] + wd * d[k];
  }
  for (const row of rows.slice(next))
    for (let k = at + 1; k < end; k++) target[k] -= row[at] * row[k];
}
