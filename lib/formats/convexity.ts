// The solver tests H too. A file tests it first, so that its error can name the line and variable.
import { ConeprogError } from '../ConeprogError.js';
import type { FlatMatrix } from '../input/FlatProblem.js';
import { type SemidefiniteFactor, semidefiniteFactor } from '../math/semidefiniteFactor.js';

/** A larger diagonal by this fraction makes definite whatever the solver would take for rounding. */
const SOLVER_ALLOWANCE = 2e-8;
/** A factor with more entries takes seconds here, and is left to the solver, which is faster. */
const MOST_TESTED = 1e6;

type Sense = 'min' | 'max';

/** R'R = H, or −H for a maximum. */
export function factorObjective(H: FlatMatrix, sense: Sense): SemidefiniteFactor {
  const exact = semidefiniteFactor(convexPart(H, sense, 0));
  return exact.fault === null ? exact : semidefiniteFactor(convexPart(H, sense, SOLVER_ALLOWANCE));
}

/** A variable along which the objective curves the wrong way, if one is quickly found. */
export function nonconvexVariable(H: FlatMatrix, sense: Sense): number | null {
  if (H.value.length === 0 || H.value.length > MOST_TESTED) return null;
  try {
    return semidefiniteFactor(convexPart(H, sense, SOLVER_ALLOWANCE), MOST_TESTED).fault;
  } catch (error) {
    if (error instanceof ConeprogError && error.code === 'ERR_CONEPROG_LIMIT') return null;
    throw error;
  }
}

export function notConvex(sense: Sense, variable: string): string {
  const [shape, sign] =
    sense === 'min' ? ['convex', 'positive'] : ['concave, as a maximum needs', 'negative'];
  return `the quadratic objective is not ${shape}: H is not ${sign} semidefinite at variable ${variable}`;
}

function convexPart({ start, column, value }: FlatMatrix, sense: Sense, shift: number): FlatMatrix {
  const signed = value.map((entry) => (sense === 'min' ? entry : -entry));
  for (let i = 0; i + 1 < start.length; i++)
    for (let k = start[i]; k < start[i + 1]; k++) if (column[k] === i) signed[k] *= 1 + shift;
  return { start, column, value: signed };
}
