// Options between the solver's form and the page's. JSON has no infinity, so it travels as a word.
import { ConeprogError, optimoptions, type OptionChanges, type StoredProblem } from '../index.js';
import type { OptionValues } from './protocol.js';

/** What a user may type for no limit: Infinity, Inf or ∞, in any case. */
const INFINITY = /^\+?(?:inf(?:inity)?|∞)$/i;

export function formValues(options: object): OptionValues {
  const values: OptionValues = {};
  for (const [name, value] of Object.entries(options) as [string, unknown][]) {
    if (name !== 'Display' && (typeof value === 'string' || typeof value === 'number'))
      values[name] = value === Infinity ? 'Infinity' : value;
  }
  return values;
}

/** The form has words of its own for a default that is no limit. */
export function defaultValues(): OptionValues {
  const limited = Object.entries(optimoptions('coneprog')).filter(
    ([, value]) => value !== Infinity,
  );
  return formValues(Object.fromEntries(limited));
}

/** The form's options, checked, and without those that have their default. */
export function readOptions(json: string): StoredProblem['options'] {
  let changes: OptionChanges;
  try {
    changes = JSON.parse(json, (_name, value: unknown) =>
      typeof value === 'string' && INFINITY.test(value) ? Infinity : value,
    ) as OptionChanges;
  } catch (cause) {
    throw new ConeprogError('ERR_CONEPROG_OPTION', 'The options are not JSON', { cause });
  }
  const defaults = new Map(Object.entries(optimoptions('coneprog')));
  return Object.fromEntries(
    Object.entries(optimoptions('coneprog', changes)).filter(
      ([name, value]) => value !== defaults.get(name),
    ),
  );
}
