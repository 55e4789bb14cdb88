import { ConeprogError } from '../ConeprogError.js';

/** Users' text is cut to this many characters, so that a message stays readable. */
const LONGEST_QUOTE = 40;

/** A name with more than one wrong letter in this many is another word, not a misspelling. */
const LETTERS_PER_SLIP = 3;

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

/** For input that is valid, but more often a mistake than meant. */
export function emitWarning(code: `CONEPROG_${string}`, message: string): void {
  process.emitWarning(message, { type: 'ConeprogWarning', code });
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
      if (ArrayBuffer.isView(value)) return `a binary array (${value.constructor.name})`;
      return Array.isArray(value) ? 'an array' : 'an object';
    default:
      return `a ${typeof value}`;
  }
}

export function quote(text: string): string {
  return `'${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}'`;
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

/** The choice that takes the fewest edits to reach from `word`, ignoring letter case. */
export function nearest(word: string, choices: readonly string[]): string {
  const distances = choices.map((choice) => distance(word, choice));
  return choices[distances.indexOf(Math.min(...distances))];
}

/** Whether `word` could be a slip for `choice`. */
export function isNear(word: string, choice: string): boolean {
  return distance(word, choice) <= Math.ceil(choice.length / LETTERS_PER_SLIP);
}

/** A sentence for an unknown name: the one that was probably meant, or else all of them. */
export function suggest(word: string, choices: readonly string[]): string {
  const guess = nearest(word, choices);
  return isNear(word, guess) ? `Did you mean '${guess}'?` : listNames(choices);
}

export function listNames(names: readonly string[]): string {
  return `Valid names: ${names.join(', ')}.`;
}

function distance(word: string, choice: string): number {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  const full = choice.toLowerCase();
  // An abbreviation is nearer than any misspelling.
  return typed !== '' && full.startsWith(typed) ? 0 : editDistance(typed, full);
}

function editDistance(from: string, to: string): number {
  let above = Array.from({ length: to.length + 1 }, (_, k) => k);
  for (let i = 0; i < from.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < to.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (from[i] === to[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[to.length];
}
