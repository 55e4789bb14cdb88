/**
 * A field of a problem structure that only this package can write. Its function gets each line that
 * the solver prints, so that a model or the command can put in names.
 */
export const REWORD = Symbol('reword');

export type Reword = (line: string) => string;
