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

/** What this package throws. A numerical outcome, such as infeasibility, is an exit flag instead. */
export class ConeprogError extends Error {
  readonly code: ConeprogErrorCode;

  constructor(code: ConeprogErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }

  static {
    this.prototype.name = 'ConeprogError';
  }
}
