// A factor of any matrix that the solver would take as H, for stating its form as a cone.
import type { FlatMatrix } from '../input/FlatProblem.js';
import { COMPUTED_ROUNDING, NOISE, SAVED_ROUNDING } from '../support/rounding.js';
import { type SemidefiniteFactor, semidefiniteFactor } from './semidefiniteFactor.js';

/** A cone is convex, so it cannot hold Q itself. By decades, the change is near the least that does. */
const SHARES = [COMPUTED_ROUNDING, SAVED_ROUNDING / 100, SAVED_ROUNDING / 10, SAVED_ROUNDING];

export type RoundedFactor = SemidefiniteFactor & {
  /** What to tell the user, if the diagonal had to be raised by more than arithmetic explains. */
  warning?: string;
};

/** R'R = Q, with the diagonal of Q raised as far as its rounding requires. */
export function roundedFactor(Q: FlatMatrix, mostFill?: number): RoundedFactor {
  const exact = semidefiniteFactor(Q, mostFill);
  if (exact.fault === null) return exact;
  const diagonal = diagonalOf(Q);
  const noise = NOISE * diagonal.reduce((most, entry) => Math.max(most, entry), 0);
  const attempt = (share: number, floor: number): RoundedFactor => {
    const raised = diagonal.map((entry) => (1 + share) * entry + floor);
    const factor = semidefiniteFactor(withDiagonal(Q, raised), mostFill);
    if (share <= COMPUTED_ROUNDING) return factor;
    const warning = `is semidefinite only up to rounding, so each diagonal entry is raised by ${share.toExponential(0)} of itself`;
    return { ...factor, warning };
  };
  const mostRaised = attempt(SAVED_ROUNDING, noise);
  if (mostRaised.fault !== null) return mostRaised;
  // The floor comes last, since it would swamp a variable in small units.
  for (const floor of [0, noise]) {
    for (const share of SHARES) {
      const factor = attempt(share, floor);
      if (factor.fault === null) return factor;
    }
  }
  return mostRaised;
}

function diagonalOf({ start, column, value }: FlatMatrix): Float64Array {
  const diagonal = new Float64Array(start.length - 1);
  for (let i = 0; i < diagonal.length; i++)
    for (let k = start[i]; k < start[i + 1]; k++) if (column[k] === i) diagonal[i] = value[k];
  return diagonal;
}

/** Empty rows stay empty. Each other row has its diagonal entry first. */
function withDiagonal(Q: FlatMatrix, diagonal: Float64Array): FlatMatrix {
  const start = new Int32Array(Q.start.length);
  const room = Q.value.length + diagonal.length;
  const [column, value] = [new Int32Array(room), new Float64Array(room)];
  let end = 0;
  const add = (j: number, entry: number): void => {
    column[end] = j;
    value[end++] = entry;
  };
  for (let i = 0; i < diagonal.length; start[++i] = end) {
    if (Q.start[i] < Q.start[i + 1]) add(i, diagonal[i]);
    for (let k = Q.start[i]; k < Q.start[i + 1]; k++)
      if (Q.column[k] !== i) add(Q.column[k], Q.value[k]);
  }
  return { start, column: column.subarray(0, end), value: value.subarray(0, end) };
}
