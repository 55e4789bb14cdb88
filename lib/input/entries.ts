import { allocateDoubles, allocateIndices } from './memory.js';

/** Triplets in typed arrays, of which each matrix owns a range. */
export interface EntryStore {
  readonly i: Int32Array;
  readonly j: Int32Array;
  readonly v: Float64Array;
}

/** Entries `start` to `end - 1` of a store. */
export interface EntryRange {
  readonly store: EntryStore;
  readonly start: number;
  readonly end: number;
}

// A model may hold a million matrices of a few entries each. Arrays of their own would more than
// double the time and memory that building it takes, so small matrices share a store.
const SHARED_STORE_ENTRIES = 4096;
const LARGEST_SHARED_RANGE = SHARED_STORE_ENTRIES / 8;
let shared = createStore(0);
let sharedUsed = 0;

/** Up to here an insertion sort beats setting up a radix sort. */
const LONGEST_INSERTION_SORT = 48;

/** The radix sort's counters and write positions for this many bits stay in the fastest caches. */
const RADIX_BITS = 11;
const RADIX = 2 ** RADIX_BITS;

function createStore(count: number): EntryStore {
  return { i: allocateIndices(count), j: allocateIndices(count), v: allocateDoubles(count) };
}

/** Room for `count` entries. */
export function reserveEntries(count: number): EntryRange {
  if (count > LARGEST_SHARED_RANGE) return { store: createStore(count), start: 0, end: count };
  if (sharedUsed + count > shared.v.length) {
    shared = createStore(SHARED_STORE_ENTRIES);
    sharedUsed = 0;
  }
  const start = sharedUsed;
  sharedUsed += count;
  return { store: shared, start, end: sharedUsed };
}

/** Orders the entries by row and then column, adds up duplicates in their given order, drops zeros. */
export function canonicalise(range: EntryRange, rows: number, cols: number): EntryRange {
  if (range.end - range.start <= LONGEST_INSERTION_SORT) {
    insertionSort(range.store, range.start, range.end);
    return mergeDuplicates(range);
  }
  const byRow = radixSort(range, 'i', rows);
  const { store, end } = byRow;
  for (let start = byRow.start, next = start; start < end; start = next) {
    while (next < end && store.i[next] === store.i[start]) next++;
    sortRow(store, start, next, cols);
  }
  return mergeDuplicates(byRow);
}

/** Whether the entries are finite, nonzero, distinct, in order and within the matrix. */
export function isCanonical(
  { store, start, end }: EntryRange,
  rows: number,
  cols: number,
): boolean {
  const { i, j, v } = store;
  for (let k = start, row = 0, column = -1; k < end; row = i[k], column = j[k++]) {
    if (i[k] < row || i[k] >= rows || j[k] <= (i[k] === row ? column : -1) || j[k] >= cols)
      return false;
    if (v[k] === 0 || !Number.isFinite(v[k])) return false;
  }
  return true;
}

export function areFinite({ store: { v }, start, end }: EntryRange): boolean {
  for (let k = start; k < end; k++) if (!Number.isFinite(v[k])) return false;
  return true;
}

export function sortRow(store: EntryStore, start: number, end: number, cols: number): void {
  if (end - start <= LONGEST_INSERTION_SORT) {
    insertionSort(store, start, end);
    return;
  }
  const sorted = radixSort({ store, start, end }, 'j', cols);
  if (sorted.store === store && sorted.start === start) return;
  store.j.set(sorted.store.j.subarray(sorted.start, sorted.end), start);
  store.v.set(sorted.store.v.subarray(sorted.start, sorted.end), start);
}

function insertionSort({ i, j, v }: EntryStore, start: number, end: number): void {
  for (let k = start + 1; k < end; k++) {
    const row = i[k];
    const column = j[k];
    const value = v[k];
    let to = k;
    for (; to > start && (i[to - 1] > row || (i[to - 1] === row && j[to - 1] > column)); to--) {
      i[to] = i[to - 1];
      j[to] = j[to - 1];
      v[to] = v[to - 1];
    }
    i[to] = row;
    j[to] = column;
    v[to] = value;
  }
}

/** A stable sort whose cost follows the entries, not `limit`. It may move them to another range. */
function radixSort(range: EntryRange, key: 'i' | 'j', limit: number): EntryRange {
  if (isAscending(range.store[key], range.start, range.end)) return range;
  let sorted = range;
  let spare = reserveEntries(range.end - range.start);
  for (let shift = 0; 2 ** shift < limit; shift += RADIX_BITS) {
    distribute(sorted, sorted.store[key], shift, Math.min(RADIX, limit), spare);
    [sorted, spare] = [spare, sorted];
  }
  return sorted;
}

function isAscending(keys: Int32Array, start: number, end: number): boolean {
  for (let k = start + 1; k < end; k++) if (keys[k] < keys[k - 1]) return false;
  return true;
}

/** Copies the entries to `target` in order of one digit of their keys. */
function distribute(
  { store: from, start, end }: EntryRange,
  keys: Int32Array,
  shift: number,
  digits: number,
  target: EntryRange,
): void {
  const next = allocateIndices(digits + 1);
  next[0] = target.start;
  for (let k = start; k < end; k++) next[((keys[k] >> shift) & (RADIX - 1)) + 1]++;
  for (let digit = 0; digit < digits; digit++) next[digit + 1] += next[digit];
  const { i, j, v } = target.store;
  for (let k = start; k < end; k++) {
    const to = next[(keys[k] >> shift) & (RADIX - 1)]++;
    i[to] = from.i[k];
    j[to] = from.j[k];
    v[to] = from.v[k];
  }
}

function mergeDuplicates({ store, start, end }: EntryRange): EntryRange {
  const { i, j, v } = store;
  let kept = start;
  for (let k = start; k < end;) {
    const row = i[k];
    const column = j[k];
    let sum = v[k++];
    while (k < end && i[k] === row && j[k] === column) sum += v[k++];
    if (sum === 0) continue;
    i[kept] = row;
    j[kept] = column;
    v[kept++] = sum;
  }
  return { store, start, end: kept };
}
