import { isDetached } from '../support/detached.js';
import { guardList } from './guard.js';
import { wrongValue } from './messages.js';
import { isPlainObject } from './objects.js';

/** An array or typed array whose entries are not yet checked. */
export type List = ArrayLike<unknown>;

/** Which numbers an argument may hold. NaN is never one of them. */
export interface NumberRule {
  readonly allowsInfinity: boolean;
  /** What `null` stands for, where it is allowed: JSON has no other way to write an infinity. */
  readonly noLimit: number | undefined;
}

export const FINITE: NumberRule = { allowsInfinity: false, noLimit: undefined };
export const ANY_NUMBER: NumberRule = { allowsInfinity: true, noLimit: undefined };
export const LOWER_LIMIT: NumberRule = { allowsInfinity: true, noLimit: -Infinity };
export const UPPER_LIMIT: NumberRule = { allowsInfinity: true, noLimit: Infinity };

/** The number that `value` stands for, or NaN if the rule does not allow it. */
export function toNumber(value: unknown, rule: NumberRule): number {
  if (typeof value !== 'number') return value === null ? (rule.noLimit ?? NaN) : NaN;
  // Adding 0 turns -0 into 0, as JSON and the sparse forms do.
  return rule.allowsInfinity || Number.isFinite(value) ? value + 0 : NaN;
}

export function wrongNumber(place: string, value: unknown, rule: NumberRule): Error {
  return wrongValue(place, value, rule.allowsInfinity ? 'a number' : 'a finite number');
}

/** The list that `value` is or stands for, if any. A detached array is none, not an empty one. */
export function asList(value: unknown): List | undefined {
  if (Array.isArray(value)) return value as unknown[];
  if (typeof value !== 'object' || value === null) return undefined;
  if (!ArrayBuffer.isView(value)) return reviveTypedArray(value as Record<string, unknown>);
  // The entries of a BigInt array are refused one by one, like any others that are not numbers.
  return 'length' in value && !isDetached(value) ? (value as unknown as List) : undefined;
}

/** JSON writes a typed array as an object keyed 0…n−1, and a Buffer as `{ type, data }`. */
function reviveTypedArray(value: Record<string, unknown>): List | undefined {
  if (value.type === 'Buffer' && Array.isArray(value.data)) return value.data as unknown[];
  if (!isPlainObject(value)) return undefined;
  const list: unknown[] = [];
  for (const key in value) {
    if (key !== String(list.length)) return undefined;
    guardList(list.push(value[key]));
  }
  return list;
}
