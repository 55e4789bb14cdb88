import { ConeprogError } from '../ConeprogError.js';
import { NO_NUMBERS } from './FlatProblem.js';
import { reserveBuffer } from './guard.js';
import { formatBytes } from './messages.js';

// A buffer of its own costs a microsecond, so small arrays share a slab, as Node's Buffers do.
// A slab is never reused: it goes to the garbage collector with the last array that lies in it.
const SLAB_BYTES = 2 ** 15;
const LARGEST_SHARED_BYTES = SLAB_BYTES / 8;
let slab = new ArrayBuffer(0);
let slabFree = 0;

/** Zeros, which may share their buffer with other arrays. */
export function allocateDoubles(length: number): Float64Array {
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  if (bytes > LARGEST_SHARED_BYTES) return new Float64Array(allocateBuffer(bytes));
  const offset = reserveInSlab(bytes);
  return new Float64Array(slab, offset, length);
}

/** Zeros, which may share their buffer with other arrays. */
export function allocateIndices(length: number): Int32Array {
  const bytes = length * Int32Array.BYTES_PER_ELEMENT;
  if (bytes > LARGEST_SHARED_BYTES) return new Int32Array(allocateBuffer(bytes));
  const offset = reserveInSlab(bytes + (bytes % Float64Array.BYTES_PER_ELEMENT));
  return new Int32Array(slab, offset, length);
}

/** 0, 1, …, `length` − 1. */
export function countUpTo(length: number): Int32Array {
  const numbers = allocateIndices(length);
  for (let k = 0; k < length; k++) numbers[k] = k;
  return numbers;
}

/** Zeros with a buffer of their own, which a user is free to transfer. */
export function allocateOwnDoubles(length: number): Float64Array {
  reserveBuffer(length * Float64Array.BYTES_PER_ELEMENT);
  try {
    return new Float64Array(length);
  } catch (cause) {
    throw outOfMemory(length * Float64Array.BYTES_PER_ELEMENT, cause);
  }
}

/** A part of `numbers`, with a buffer of its own. */
export function sliceDoubles(numbers: Float64Array, start: number, length: number): Float64Array {
  // V8 makes an empty array eight times as fast from another as from a length.
  if (length === 0) return new Float64Array(NO_NUMBERS);
  reserveBuffer(length * Float64Array.BYTES_PER_ELEMENT);
  try {
    return numbers.slice(start, start + length);
  } catch (cause) {
    throw outOfMemory(length * Float64Array.BYTES_PER_ELEMENT, cause);
  }
}

/** A copy with a buffer of its own. */
export function copyOwnDoubles(numbers: ArrayLike<number>): Float64Array {
  const copy = allocateOwnDoubles(numbers.length);
  copy.set(numbers);
  return copy;
}

/** The array, or a copy that is at least twice as long. */
export function withRoom<Numbers extends Int32Array | Float64Array>(
  array: Numbers,
  length: number,
  allocate: (length: number) => Numbers,
): Numbers {
  if (length <= array.length) return array;
  const larger = allocate(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

function reserveInSlab(bytes: number): number {
  if (bytes >= slabFree) {
    slab = allocateBuffer(SLAB_BYTES);
    slabFree = SLAB_BYTES;
  }
  slabFree -= bytes;
  return slabFree;
}

function allocateBuffer(bytes: number): ArrayBuffer {
  reserveBuffer(bytes);
  try {
    return new ArrayBuffer(bytes);
  } catch (cause) {
    throw outOfMemory(bytes, cause);
  }
}

function outOfMemory(bytes: number, cause: unknown): ConeprogError {
  const message = `Out of memory: ${formatBytes(bytes)} more was needed than the system would give`;
  return new ConeprogError('ERR_CONEPROG_LIMIT', message, { cause });
}
