/** The kinds of failure. The codes are stable; the wording of messages is not. */
export type ConeprogErrorCode =
  /** An argument has the wrong type, size or value. */
  | 'ERR_CONEPROG_INPUT'
  /** An option has an unknown name or a bad value. */
  | 'ERR_CONEPROG_OPTION'
  /** A model of `coneprog/model` breaks a rule of convexity, shape or naming. */
  | 'ERR_CONEPROG_MODEL'
  /** A file cannot be read as a problem. */
  | 'ERR_CONEPROG_FORMAT'
  /** The problem is too large, or memory ran out. */
  | 'ERR_CONEPROG_LIMIT'
  /** No native binary could be loaded. */
  | 'ERR_CONEPROG_LOAD'
  /** The queue could not deliver a problem or its result. */
  | 'ERR_CONEPROG_QUEUE';

/** Where a fault lies. An error has those of these properties that apply to it. */
export interface ErrorPlace {
  /** The part of a problem, such as `socConstraints[3].d` or `options.MaxTime`. */
  field?: string | undefined;
  file?: string | undefined;
  /** In a text file, counted from 1. */
  line?: number | undefined;
  /** In a MAT file. */
  variable?: string | undefined;
}

/** What this package throws. A numerical outcome, such as infeasibility, is an exit flag instead. */
export class ConeprogError extends Error {
  readonly code: ConeprogErrorCode;
  declare readonly field?: string;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly variable?: string;

  constructor(
    code: ConeprogErrorCode,
    message: string,
    options?: ErrorPlace & { cause?: unknown },
  ) {
    super(message, options);
    this.code = code;
    for (const key of ['field', 'file', 'line', 'variable'] as const)
      if (options?.[key] !== undefined) Object.assign(this, { [key]: options[key] });
  }

  static {
    this.prototype.name = 'ConeprogError';
  }
}
