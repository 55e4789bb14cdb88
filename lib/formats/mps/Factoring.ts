// Factors the quadratic constraints of one file, whose few terms can fill in to very many.
import { ConeprogError } from '../../ConeprogError.js';
import type { FlatMatrix } from '../../input/FlatProblem.js';
import { reserveHeap, spareHeap } from '../../input/guard.js';
import { copyOwnDoubles } from '../../input/memory.js';
import { type RoundedFactor, roundedFactor } from '../../math/roundedFactor.js';
import { semidefiniteFactor } from '../../math/semidefiniteFactor.js';
import { limitError } from '../errors.js';
import { MAX_FILL } from '../limits.js';

/** What a term takes of the heap, and what a variable does, in the maps that restate a form as a cone. */
const [TERM_BYTES, VARIABLE_BYTES] = [250, 1000];
/** What an entry of a factor takes while it is made. */
const ENTRY_BYTES = 80;
/** A form of no more variables takes under a megabyte, even if it fills in completely. */
const FEW_VARIABLES = 100;

/** Call before that many terms, of that many variables, are put into maps. */
export function reserveTerms(terms: number, variables = 0): void {
  reserveHeap(terms * TERM_BYTES + variables * VARIABLE_BYTES);
}

export class Factoring {
  private added = 0;

  /** `name` is what an error calls the file. */
  constructor(private readonly name: string) {}

  /** With `mayRound`, the diagonal of Q is raised as far as its rounding requires. */
  factor(Q: FlatMatrix, mayRound: boolean): RoundedFactor {
    const n = Q.start.length - 1;
    const fitting = n > FEW_VARIABLES ? Math.max(spareHeap() / ENTRY_BYTES, 0) : Infinity;
    let factor: RoundedFactor;
    if (n ** 2 / 2 <= Math.min(fitting, MAX_FILL - this.added)) {
      factor = (mayRound ? roundedFactor : semidefiniteFactor)(Q);
    } else {
      factor = this.factorWithin(Q, fitting);
      if (factor.fault !== null && mayRound) {
        // `roundedFactor` takes no limit. A heavier diagonal gets as far, and fills in the same way.
        this.factorWithin(withDoubledDiagonal(Q), fitting);
        factor = roundedFactor(Q);
      }
    }
    if (factor.R !== null) this.add(factor.R.value.length, Q.value.length);
    return factor;
  }

  /** Counts terms that are about to be made, in the place of those `given` in the file. */
  add(terms: number, given: number): void {
    this.added += Math.max(terms - given, 0);
    if (this.added > MAX_FILL) this.refuse(`the limit of ${MAX_FILL}`);
    reserveTerms(terms);
  }

  private factorWithin(Q: FlatMatrix, fitting: number): RoundedFactor {
    const allowed = MAX_FILL - this.added;
    try {
      return semidefiniteFactor(Q, Math.min(allowed, fitting));
    } catch (error) {
      if (!(error instanceof ConeprogError)) throw error;
      return this.refuse(fitting < allowed ? 'fit in memory' : `the limit of ${MAX_FILL}`);
    }
  }

  private refuse(most: string): never {
    const message = `factoring its quadratic constraints adds more entries than ${most}`;
    throw limitError(this.name, message);
  }
}

function withDoubledDiagonal({ start, column, value }: FlatMatrix): FlatMatrix {
  const doubled = copyOwnDoubles(value);
  for (let i = 0; i + 1 < start.length; i++)
    for (let k = start[i]; k < start[i + 1]; k++) if (column[k] === i) doubled[k] *= 2;
  return { start, column, value: doubled };
}
