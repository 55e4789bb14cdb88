import { ConeprogError } from '../../index.js';
import { areIndexAndList } from '../../support/callbacks.js';
import { DETACHED, isDetached } from '../../support/detached.js';
import { isNear, nearest } from '../../support/spelling.js';

export function modelError(message: string): ConeprogError {
  return new ConeprogError('ERR_CONEPROG_MODEL', message);
}

/** A value of any type, as a message shows it. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `the bigint ${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  return Array.isArray(value) ? 'a list' : 'an object';
}

/** Refuses settings that are no object, or that have a field beyond the `known` ones. */
export function checkFields(settings: unknown, known: readonly string[], owner: string): void {
  const takes = `${owner} takes { ${known.join(', ')} }`;
  if (
    typeof settings !== 'object' ||
    settings === null ||
    (isList(settings) ? settings.length > 0 : isOtherThan(settings, known))
  ) {
    throw modelError(`${takes}, not ${show(settings)}`);
  }
  const unknown = Object.keys(settings).find((field) => !known.includes(field));
  if (unknown !== undefined) throw modelError(`${takes}, but not ${show(unknown)}`);
}

/** An expression or a `Map` has no fields of its own, and would pass for empty settings. */
function isOtherThan(given: object, fields: readonly string[]): boolean {
  const prototype: unknown = Object.getPrototypeOf(given);
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return !isPlain && Object.keys(given).length === 0 && !fields.some((field) => field in given);
}

/** JavaScript would ignore a surplus argument, and so build another model than the one meant. */
export function refuseOthers(others: readonly unknown[], user: string, advice?: string): void {
  if (others.length === 0 || areIndexAndList(others) || others.every(isUndefined)) return;
  throw modelError(`${user} was given too many arguments${advice ? `. ${advice}` : ''}`);
}

const isUndefined = (value: unknown): boolean => value === undefined;

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));

/** A detached array would pass for an empty list. The fault is in the data, not in the model. */
export function refuseDetached(value: unknown, what: string): void {
  if (isDetached(value))
    throw new ConeprogError('ERR_CONEPROG_INPUT', `Cannot read ${what}: it is ${DETACHED}`);
}

/** Nothing more, or the index and list that `map` passes along. */
export type NothingMore = [] | [index: number, list: readonly unknown[]];

/** More names than this are not worth listing, nor searching for a misspelling. */
const NAMES_SHOWN = 12;
const NAMES_SEARCHED = 10_000;

/** `lead`, then the name, and then the one that was probably meant or else the known ones. */
export function unknownName(lead: string, name: unknown, known: Iterable<string>): ConeprogError {
  const names = [...known];
  const searched = names.slice(0, NAMES_SEARCHED);
  const guess = typeof name === 'string' && names.length > 0 ? nearest(name, searched) : undefined;
  const listed = `${names.slice(0, NAMES_SHOWN).join(', ')}${names.length > NAMES_SHOWN ? ', …' : ''}`;
  const advice =
    guess !== undefined && isNear(name as string, guess)
      ? `. Did you mean ${show(guess)}?`
      : listed && `. The names are ${listed}`;
  return modelError(`${lead} ${show(name)}${advice}`);
}
