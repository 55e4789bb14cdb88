import type { Names } from '../types.js';

/** What the solver's messages index: a variable, a row or a cone. */
export type IndexedField = 'x' | 'Aineq' | 'Aeq' | 'socConstraints';

const PLACE = /\b(x|Aineq|Aeq|socConstraints)\[(\d+)\]/g;

/** A message of the solver, with each place such as `x[691]` renamed, if `nameOf` has a name for it. */
export function inOwnNames(
  message: string,
  nameOf: (field: IndexedField, index: number) => string | undefined,
): string {
  return message.replace(
    PLACE,
    (place, field: IndexedField, index: string) => nameOf(field, Number(index)) ?? place,
  );
}

const LISTS = {
  x: 'variables',
  Aineq: 'inequalities',
  Aeq: 'equalities',
  socConstraints: 'cones',
} as const;

/** The same, from a problem's `names`. */
export function withNames(message: string, names: Names | undefined): string {
  return inOwnNames(message, (field, index) => names?.[LISTS[field]]?.[index]);
}
