// What a file may ask of the process that reads it. docs/files.md states these figures.
import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';
import { limitError } from './errors.js';

/** Before and after unpacking. The text is held as one string, and V8's longest is 2²⁹ characters. */
export const MAX_FILE_BYTES = 500e6;

/**
 * Variables, or rows, that a file may declare. One line can declare them all, and each
 * takes memory whether or not the file mentions it again.
 */
export const MAX_DIMENSION = 20e6;

/** Rows, columns or quadratic terms of an MPS file. Below 2²³, where its tables would double. */
export const MAX_MPS_ITEMS = 8e6;

/** Nonzeros in an MPS or MAT file, where one may take a byte or less and needs fifty. */
export const MAX_ENTRIES = 50e6;

/** The header of each must be unpacked. */
export const MAX_MAT_VARIABLES = 10_000;

/** Each cone becomes several objects; this many fit in Node's default heap. */
export const MAX_CONES = 2e6;

/** Values of any kind in a JSON file. V8 aborts on an array of about twice as many. */
export const MAX_JSON_VALUES = 50e6;

/** Arrays and objects in a JSON file, which cost ten times what a number does. */
export const MAX_JSON_CONTAINERS = 10e6;

/** Keys in one object. V8 slows to a crawl past 2²³. */
export const MAX_JSON_KEYS = 5e6;

/** Of JSON values, and of cells in a MAT file. A problem needs six levels. */
export const MAX_DEPTH = 32;

/** Leaves room for the largest array to grow once more. */
const USABLE_HEAP_FRACTION = 0.7;
/** V8 keeps three halves of its space for new objects out of what lasting ones may fill. */
const YOUNG_RESERVE = 1.5;
/** Often enough that only megabytes are allocated between two looks at the heap. */
const ITEMS_PER_HEAP_CHECK = 4096;

/** Call for each item made. A full heap would abort the process, so this refuses the file first. */
export function guardHeap(name: string, itemsMade: number): void {
  if (itemsMade > 0 && itemsMade % ITEMS_PER_HEAP_CHECK === 0) reserveHeap(name, 0);
}

/** Refuses the file unless the heap has room for `bytes` more. */
export function reserveHeap(name: string, bytes: number): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  const room = limit - YOUNG_RESERVE * (young?.space_size ?? 0);
  if (bytes + used - (young?.space_used_size ?? 0) <= USABLE_HEAP_FRACTION * room) return;
  throw limitError(
    name,
    `it would fill Node's heap of ${(limit / 1e6).toFixed(0)} MB; raise that with --max-old-space-size`,
  );
}
