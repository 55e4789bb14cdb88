// The solver's own test that a matrix is semidefinite, without a solve.
import { ConeprogError } from '../ConeprogError.js';
import { EMPTY_PROBLEM, type FlatMatrix } from '../input/FlatProblem.js';
import { DEFAULT_OPTIONS } from '../input/options.js';
import type { Options } from '../types.js';
import { addon, listProblem, toSettings } from './addon.js';

/** A variable along which ½ x'Hx curves the wrong way, or null if none is found within `MaxTime`. */
export function wrongCurvature(
  H: FlatMatrix,
  sense: 'min' | 'max',
  limits?: Partial<Options>,
): number | null {
  const f = new Float64Array(H.start.length - 1);
  const found = addon().findWrongCurvature(
    toSettings({ ...DEFAULT_OPTIONS, ...limits }),
    ...listProblem({ ...EMPTY_PROBLEM, f, H, sense }, EMPTY_PROBLEM),
  );
  if (found === null || typeof found === 'number') return found;
  throw new ConeprogError(...found);
}
