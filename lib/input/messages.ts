import { ConeprogError } from '../ConeprogError.js';
import { DETACHED, isDetached } from '../support/detached.js';
import { quote } from '../support/text.js';

export function inputError(message: string): ConeprogError {
  return new ConeprogError('ERR_CONEPROG_INPUT', message);
}

/** An error whose message opens with the part of the problem at fault. */
export function fieldError(field: string, fault: string): ConeprogError {
  return new ConeprogError('ERR_CONEPROG_INPUT', `${field} ${fault}`, { field });
}

/** `owner` is a part of the problem, or what messages call the whole of it. */
export function unknownField(owner: string, name: string, advice: string): ConeprogError {
  const field = owner === 'problem' || owner === 'changes' ? name : `${owner}.${name}`;
  const message = `${owner} has the unknown field ${quote(name)}. ${advice}`;
  return new ConeprogError('ERR_CONEPROG_INPUT', message, { field });
}

/** A value as a message shows it. Never runs the value's own code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return `the string ${quote(value)}`;
    case 'number':
    case 'boolean':
    case 'undefined':
      return String(value);
    case 'bigint':
      return 'a BigInt';
    case 'object':
      if (value === null) return 'null';
      if (value instanceof Promise) return 'a promise';
      if (isDetached(value)) return DETACHED;
      if (ArrayBuffer.isView(value)) return `a binary array (${value.constructor.name})`;
      return Array.isArray(value) ? 'an array' : 'an object';
    default:
      return `a ${typeof value}`;
  }
}

export function entries(count: number): string {
  return count === 1 ? '1 entry' : `${count} entries`;
}

export function counted(count: number, noun: 'row' | 'column'): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The error for a value at `place` that is not what `expected` describes. */
export function wrongValue(place: string, value: unknown, expected: string): ConeprogError {
  const found = value === undefined ? 'missing' : describe(value);
  return fieldError(place, `is ${found}, but must be ${expected}`);
}

export function formatBytes(bytes: number): string {
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${bytes} bytes`;
}
