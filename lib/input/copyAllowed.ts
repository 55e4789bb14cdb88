// The quick ways to check and copy a list of numbers. What they leave is read entry by entry.
import type { List, NumberRule } from './numbers.js';

/**
 * Once V8 has compiled it, a loop is ten times as fast as a typed array's own methods. Until then it
 * is five times as slow, which for a longer list would add milliseconds to a first solve.
 */
const LONGEST_CHECK_BY_LOOP = 2048;
/** A process that has read so many longer lists solves again and again, so the loop repays it. */
const LISTS_OF_FIRST_SOLVES = 32;
let longLists = 0;

const SIGN_BIT = -(2 ** 31);

/** Copies leading entries that are numbers which the rule allows, with -0 as 0, and counts them. */
export function copyAllowed(list: List, rule: NumberRule, target: Float64Array): number {
  if (list.length > LONGEST_CHECK_BY_LOOP && longLists++ < LISTS_OF_FIRST_SOLVES)
    return copyAtOnce(list, rule, target) ? list.length : 0;
  const most = rule.allowsInfinity ? Infinity : Number.MAX_VALUE;
  // Each has a loop of its own, because one that meets many kinds of array is slow.
  return Array.isArray(list) ? copyArray(list, most, target) : copyTyped(list, most, target);
}

function copyArray(list: readonly unknown[], most: number, target: Float64Array): number {
  const least = -most;
  const { length } = list;
  for (let k = 0; k < length; k++) {
    const value = list[k];
    if (typeof value !== 'number' || !(value >= least && value <= most)) return k;
    target[k] = value + 0;
  }
  return length;
}

function copyTyped(list: List, most: number, target: Float64Array): number {
  if (typeof list[0] !== 'number') return 0;
  target.set(list as ArrayLike<number>);
  const least = -most;
  const { length } = list;
  for (let k = 0; k < length; k++) {
    const value = target[k];
    if (!(value >= least && value <= most)) return k;
    if (value === 0) target[k] = 0;
  }
  return length;
}

/** Copies a list of nothing but allowed numbers, and tells whether it was one. */
function copyAtOnce(list: List, rule: NumberRule, target: Float64Array): boolean {
  // `every` skips holes, which become NaN.
  const areNumbers = Array.isArray(list)
    ? list.every(Number.isFinite) || list.every(isNumber)
    : isNumber(list[0]);
  if (!areNumbers) return false;
  target.set(list as ArrayLike<number>);
  if (target.includes(NaN)) return false;
  if (!rule.allowsInfinity && (target.includes(Infinity) || target.includes(-Infinity)))
    return false;
  // Only its bits tell -0 from 0.
  const words = new Int32Array(target.buffer, target.byteOffset, 2 * list.length);
  const first = words.indexOf(SIGN_BIT);
  if (first >= 0) mendZeros(target, first >> 1, words.lastIndexOf(SIGN_BIT) >> 1);
  return true;
}

/** Adding 0 turns -0 into 0, and leaves any other number as it is. */
function mendZeros(numbers: Float64Array, first: number, last: number): void {
  for (let k = first; k <= last; k++) numbers[k] += 0;
}

function isNumber(value: unknown): boolean {
  return typeof value === 'number';
}
