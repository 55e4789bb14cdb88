// The warning for an H that is further from semidefinite than arithmetic explains.
import type { FlatMatrix } from '../input/FlatProblem.js';
import { emitWarning } from '../support/warning.js';

export function warnOfRoundedH(): void {
  emitWarning(
    'CONEPROG_ROUNDED_H',
    'H is semidefinite only up to rounding, as if it had been saved with about six digits. ' +
      'It is used as given. To be rid of this warning, keep more digits, or multiply its diagonal by 1.00001',
  );
}

/** Keeps a `Solver` from warning again of its original H, or of the last other one. */
export class RoundedHWarnings {
  #hasWarnedOfOriginal = false;
  #lastOther: FlatMatrix | null = null;

  constructor(private readonly original: FlatMatrix) {}

  warnOnce(H: FlatMatrix): void {
    if (areSame(H, this.original)) {
      if (!this.#hasWarnedOfOriginal) warnOfRoundedH();
      this.#hasWarnedOfOriginal = true;
    } else if (this.#lastOther === null || !areSame(H, this.#lastOther)) {
      warnOfRoundedH();
      this.#lastOther = H;
    }
  }
}

function areSame(a: FlatMatrix, b: FlatMatrix): boolean {
  return (
    a === b ||
    (['value', 'column', 'start'] as const).every(
      (part) => a[part].length === b[part].length && a[part].every((v, k) => v === b[part][k]),
    )
  );
}
