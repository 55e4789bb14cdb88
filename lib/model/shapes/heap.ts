// A full heap aborts the process, and one call on a long vector can ask for any number of objects.
import { getHeapStatistics } from 'node:v8';
import { ConeprogError } from '../../index.js';

/** About what each takes of V8's heap. */
const BYTES = {
  cones: 350,
  names: 80,
  'squared terms': 120,
  'factors of a mean': 400,
  labels: 32,
  'named labels': 200,
  'rows of a table': 80,
  'rows of a value': 80,
  'entries of a value': 8,
};
/** What is in use may be garbage, so it is not counted. This leaves it some room all the same. */
const USABLE_FRACTION = 0.6;
const HEAP_BYTES = getHeapStatistics().heap_size_limit;

/** Refuses to make `count` things that alone would fill the heap. */
export function checkHeap(count: number, what: keyof typeof BYTES): void {
  if (count * BYTES[what] <= USABLE_FRACTION * HEAP_BYTES) return;
  throw new ConeprogError(
    'ERR_CONEPROG_LIMIT',
    `The model needs ${count.toLocaleString('en')} ${what}, which would fill Node's heap of ` +
      `${(HEAP_BYTES / 1e6).toFixed(0)} MB; raise that with --max-old-space-size`,
  );
}
