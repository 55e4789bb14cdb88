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
