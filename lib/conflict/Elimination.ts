// Sparse Gaussian elimination, row by row, for rows that may be dependent.
import type { FlatMatrix } from '../input/FlatProblem.js';
import { MinHeap } from './MinHeap.js';

/** A difference below this share of what was subtracted is rounding, and becomes 0. */
const CANCELLED = 1e-11;
/** A pivot is at least this share of its row's largest entry: the usual trade of growth for sparsity. */
const PIVOT_THRESHOLD = 0.1;

interface SparseRow {
  readonly index: number[];
  readonly value: number[];
}

/** One row: the multiples of earlier rows that were taken from it, and what is left beside its pivot. */
interface Step {
  readonly lower: SparseRow;
  readonly upper: SparseRow;
  /** -1 if nothing is left. */
  readonly column: number;
  readonly pivot: number;
}

export class Elimination {
  /** The places, in the order of adding, of the rows that earlier ones span. */
  readonly dependent: number[] = [];
  private readonly steps: Step[] = [];
  private readonly stepOfColumn: Int32Array;
  private readonly work: Float64Array;
  private readonly columnCount: Int32Array;
  private readonly columnScale: Float64Array;

  constructor(
    private readonly matrix: FlatMatrix,
    private readonly n: number,
  ) {
    const { column, value } = matrix;
    this.stepOfColumn = new Int32Array(n).fill(-1);
    this.work = new Float64Array(n);
    this.columnCount = new Int32Array(n);
    this.columnScale = new Float64Array(n);
    column.forEach((j, k) => {
      this.columnCount[j]++;
      this.columnScale[j] = Math.max(this.columnScale[j], Math.abs(value[k]));
    });
  }

  add(row: number): void {
    const { matrix, steps, stepOfColumn, work } = this;
    const touched: number[] = [];
    const pending = new MinHeap();
    const subtract = (j: number, amount: number): void => {
      if (work[j] === 0) {
        const step = stepOfColumn[j];
        if (step < 0) touched.push(j);
        else pending.push(step);
      }
      work[j] = difference(work[j], amount);
    };
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++)
      subtract(matrix.column[k], -matrix.value[k]);

    const lower: SparseRow = { index: [], value: [] };
    for (let step = pending.pop(); step !== undefined; step = pending.pop()) {
      const { upper, column, pivot } = steps[step];
      const multiple = work[column] / pivot;
      work[column] = 0;
      if (multiple === 0) continue;
      lower.index.push(step);
      lower.value.push(multiple);
      for (let k = 0; k < upper.index.length; k++)
        subtract(upper.index[k], multiple * upper.value[k]);
    }

    const column = this.choosePivot(touched);
    const pivot = column < 0 ? 0 : work[column];
    const upper: SparseRow = { index: [], value: [] };
    for (const j of touched) {
      if (j !== column && work[j] !== 0) {
        upper.index.push(j);
        upper.value.push(work[j]);
      }
      work[j] = 0;
    }
    if (column < 0) this.dependent.push(steps.length);
    else stepOfColumn[column] = steps.length;
    steps.push({ lower, upper, column, pivot });
  }

  /** Does to a right side, in place, what was done to the rows. It is in the order of adding. */
  forward(side: Float64Array): Float64Array {
    this.steps.forEach(({ lower }, k) => (side[k] = reduce(side[k], lower, side)));
    return side;
  }

  /** An x that meets the independent rows, for a right side from `forward`. */
  backward(side: Float64Array): Float64Array {
    const x = new Float64Array(this.n);
    for (let k = this.steps.length - 1; k >= 0; k--) {
      const { upper, column, pivot } = this.steps[k];
      if (column >= 0) x[column] = reduce(side[k], upper, x) / pivot;
    }
    return x;
  }

  /** The shortest column among those with a large entry, or -1 if all entries are 0. */
  private choosePivot(columns: number[]): number {
    const { work, columnCount, columnScale } = this;
    const sizeOf = (j: number): number => Math.abs(work[j]) / columnScale[j];
    const least = PIVOT_THRESHOLD * columns.reduce((most, j) => Math.max(most, sizeOf(j)), 0);
    let best = -1;
    for (const j of columns)
      if (sizeOf(j) > least && (best < 0 || columnCount[j] < columnCount[best])) best = j;
    return best;
  }
}

export function difference(from: number, amount: number): number {
  const rest = from - amount;
  return Math.abs(rest) > CANCELLED * Math.abs(amount) ? rest : 0;
}

/** `from` − row'x. */
function reduce(from: number, { index, value }: SparseRow, x: Float64Array): number {
  let rest = from;
  for (let k = 0; k < index.length; k++) rest = difference(rest, value[k] * x[index[k]]);
  return rest;
}
