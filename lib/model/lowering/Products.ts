import { SparseMatrix } from '../../index.js';
import { areFinite, canonicalise, isCanonical } from '../../input/entries.js';
import { allocateDoubles, allocateIndices, withRoom } from '../../input/memory.js';
import { firstAtLeast } from '../../support/bisection.js';
import type { Triplets } from '../shapes/Data.js';
import type { Rows } from './Rows.js';

/** Adds up symmetric sums of products of affine functions, as ½ x'Hx + f'x + offset. */
export class Products {
  #i = allocateIndices(0);
  #j = allocateIndices(0);
  #v = allocateDoubles(0);
  #count = 0;

  constructor(
    readonly factors: Rows,
    readonly f: Float64Array,
    public offset: number,
  ) {}

  /** The squares of `count` factors from `first` on. The k-th has the weight at `from + k·step`. */
  addSquares(
    first: number,
    count: number,
    weights: Float64Array,
    from: number,
    step: number,
  ): void {
    let entries = 0;
    for (let k = 0; k < count; k++) entries += this.factors.lengthOf(first + k) ** 2;
    this.#reserve(entries);
    for (let k = 0; k < count; k++) this.#addSquare(first + k, weights[from + k * step]);
  }

  /** weight · e'Qe, where e is the factors from `first` on. None of them has two variables. */
  addForm(first: number, { i, j, v }: Triplets, weight: number): void {
    this.#reserve(v.length);
    for (let k = 0, end; k < v.length; k = end) {
      end = firstAtLeast(i, i[k] + 1, k, v.length);
      this.#addRowOfForm(first + i[k], first, j.subarray(k, end), v.subarray(k, end), weight);
    }
  }

  /** weight · factorᵣ · Σₖ vₖ factorₛ, with s = `first` + jₖ. The form's other rows make it symmetric. */
  #addRowOfForm(r: number, first: number, j: Int32Array, v: Float64Array, weight: number): void {
    const { start, column, value, constant } = this.factors;
    const [columns, values] = [this.#j, this.#v];
    const hasVariable = this.factors.lengthOf(r) > 0;
    const own = hasVariable ? value[start[r]] : 0;
    let count = this.#count;
    let ofConstants = 0;
    for (let k = 0; k < v.length; k++) {
      const s = first + j[k];
      const q = start[s];
      ofConstants += weight * v[k] * constant[s];
      if (!hasVariable || q === start[s + 1]) continue;
      columns[count] = column[q];
      values[count++] = 2 * (weight * v[k]) * (own * value[q]);
    }
    this.offset += ofConstants * constant[r];
    if (!hasVariable) return;
    this.f[column[start[r]]] += 2 * own * ofConstants;
    this.#i.fill(column[start[r]], this.#count, count);
    this.#count = count;
  }

  hessian(): SparseMatrix {
    const n = this.f.length;
    const range = { store: { i: this.#i, j: this.#j, v: this.#v }, start: 0, end: this.#count };
    if (isCanonical(range, n, n)) return SparseMatrix.of(n, n, range, true);
    const entries = canonicalise(range, n, n);
    return SparseMatrix.of(n, n, entries, areFinite(entries));
  }

  #reserve(entries: number): void {
    const length = this.#count + entries;
    this.#i = withRoom(this.#i, length, allocateIndices);
    this.#j = withRoom(this.#j, length, allocateIndices);
    this.#v = withRoom(this.#v, length, allocateDoubles);
  }

  /** weight · factorᵣ² */
  #addSquare(r: number, weight: number): void {
    const { start, column, value, constant } = this.factors;
    this.offset += weight * constant[r] * constant[r];
    for (let p = start[r]; p < start[r + 1]; p++) {
      this.f[column[p]] += 2 * weight * value[p] * constant[r];
      for (let q = start[r]; q < start[r + 1]; q++) {
        const k = this.#count++;
        this.#i[k] = column[p];
        this.#j[k] = column[q];
        this.#v[k] = 2 * weight * (value[p] * value[q]);
      }
    }
  }
}
