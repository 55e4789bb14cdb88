// Approximate minimum degree on a quotient graph (Amestoy, Davis and Duff 1996), without
// supervariables. An eliminated variable becomes an element: the clique of its neighbours.
import type { FlatMatrix } from '../input/FlatProblem.js';

/** A row longer than this times √n goes last, since each neighbour's elimination would scan it. */
const DENSE_ROW_FACTOR = 10;
const NONE = -1;

/**
 * An elimination order that keeps the Cholesky factor of a symmetric matrix sparse.
 * Null as soon as that factor is seen to have more than `mostEntries` entries.
 */
export function minimumDegree(matrix: FlatMatrix, mostEntries: number): number[] | null {
  const { start, column } = matrix;
  const n = start.length - 1;
  const length = (i: number): number => start[i + 1] - start[i];
  const [order, dense]: number[][] = [[], []];
  const isLive = new Uint8Array(n);
  for (let i = 0; i < n; i++) {
    if (length(i) <= 1) order.push(i);
    else if (length(i) > DENSE_ROW_FACTOR * Math.sqrt(n)) dense.push(i);
    else isLive[i] = 1;
  }

  const queue = new DegreeLists(n);
  const neighbours = new Map<number, number[]>();
  const elementsOf = new Map<number, number[]>();
  const members = new Map<number, number[]>();
  for (let i = n - 1; i >= 0; i--) {
    if (!isLive[i]) continue;
    const list: number[] = [];
    for (let k = start[i]; k < start[i + 1]; k++)
      if (column[k] !== i && isLive[column[k]]) list.push(column[k]);
    neighbours.set(i, list);
    elementsOf.set(i, []);
    queue.insert(i, list.length);
  }

  // Marks hold the pivot that set them, so they need no clearing.
  const inClique = new Int32Array(n).fill(NONE);
  const counted = new Int32Array(n).fill(NONE);
  const outsideClique = new Int32Array(n);
  let entries = 0;
  for (let pivot = queue.takeLeast(); pivot !== NONE; pivot = queue.takeLeast()) {
    order.push(pivot);
    const clique: number[] = [];
    inClique[pivot] = pivot;
    const absorbed = elementsOf.get(pivot)!;
    for (const list of [neighbours.get(pivot)!, ...absorbed.map((e) => members.get(e) ?? [])]) {
      for (const i of list) {
        if (inClique[i] !== pivot) clique.push(i);
        inClique[i] = pivot;
      }
    }
    entries += clique.length;
    if (entries > mostEntries) return null;
    for (const element of absorbed) members.delete(element);
    neighbours.delete(pivot);
    elementsOf.delete(pivot);

    for (const i of clique) {
      for (const element of elementsOf.get(i)!) {
        if (counted[element] !== pivot) outsideClique[element] = members.get(element)?.length ?? 0;
        counted[element] = pivot;
        outsideClique[element]--;
      }
    }
    for (const i of clique) {
      const others = neighbours.get(i)!.filter((j) => inClique[j] !== pivot);
      const elements = [pivot];
      let degree = others.length + clique.length - 1;
      for (const element of elementsOf.get(i)!) {
        if (outsideClique[element] > 0) elements.push(element);
        else members.delete(element);
        degree += Math.max(outsideClique[element], 0);
      }
      neighbours.set(i, others);
      elementsOf.set(i, elements);
      queue.remove(i);
      queue.insert(i, Math.min(degree, n - 1));
    }
    members.set(pivot, clique);
  }
  return order.concat(dense.sort((i, j) => length(i) - length(j)));
}

/** A doubly linked list of variables for each degree. */
class DegreeLists {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly degree: Int32Array;
  private least = 0;

  constructor(n: number) {
    this.first = new Int32Array(n).fill(NONE);
    this.next = new Int32Array(n);
    this.previous = new Int32Array(n);
    this.degree = new Int32Array(n);
  }

  insert(i: number, degree: number): void {
    const head = this.first[degree];
    if (head !== NONE) this.previous[head] = i;
    this.next[i] = head;
    this.previous[i] = NONE;
    this.degree[i] = degree;
    this.first[degree] = i;
    this.least = Math.min(this.least, degree);
  }

  remove(i: number): void {
    const [before, after] = [this.previous[i], this.next[i]];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.first[this.degree[i]] = after;
  }

  takeLeast(): number {
    while (this.first[this.least] === NONE) this.least++;
    if (this.least === this.first.length) return NONE;
    const i = this.first[this.least];
    this.remove(i);
    return i;
  }
}
