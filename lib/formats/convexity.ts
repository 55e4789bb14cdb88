// A file asks the solver about its H as it is read, so that an error can name the line and variable.
import { ConeprogError } from '../ConeprogError.js';
import type { FlatMatrix } from '../input/FlatProblem.js';
import { SystemMemory } from '../input/SystemMemory.js';
import { addon } from '../solve/addon.js';
import { wrongCurvature } from '../solve/wrongCurvature.js';

/** Reading has no limits of the caller's. A test that needs more is left to the solve, which has. */
const QUICK_TEST = { MaxTime: 1, MaxMemory: 2.5e8, Threads: 1 };

/** The addon's copies of a variable or an entry, which `MaxMemory` does not count. */
const COPY_BYTES_PER_ITEM = 32;
/** `MaxMemory` is held against a prediction, which may be low. */
const SHARE_OF_SPARE = 0.5;
/** A test of no more takes a few megabytes, and is not worth reading the system's limits for. */
const FEW_VARIABLES = 300;

type Sense = 'min' | 'max';

/** A variable along which the objective curves the wrong way, if one is quickly found. */
export function nonconvexVariable(
  H: FlatMatrix,
  sense: Sense,
  MaxTime = QUICK_TEST.MaxTime,
): number | null {
  if (H.value.length === 0 || !hasAddon()) return null;
  const n = H.start.length - 1;
  const available = n > FEW_VARIABLES ? new SystemMemory().spare() : Infinity;
  const spare = available - COPY_BYTES_PER_ITEM * (n + H.value.length);
  if (spare <= 0) return null;
  const MaxMemory = Math.min(QUICK_TEST.MaxMemory, spare * SHARE_OF_SPARE);
  try {
    return wrongCurvature(H, sense, { ...QUICK_TEST, MaxTime, MaxMemory });
  } catch (error) {
    if (error instanceof ConeprogError && error.code === 'ERR_CONEPROG_LIMIT') return null;
    throw error;
  }
}

/** A file can be read and written where nothing can be solved. */
function hasAddon(): boolean {
  try {
    addon();
    return true;
  } catch {
    return false;
  }
}

export function notConvex(sense: Sense, variable: string): string {
  const [shape, sign] =
    sense === 'min' ? ['convex', 'positive'] : ['concave, as a maximum needs', 'negative'];
  return `the quadratic objective is not ${shape}: H is not ${sign} semidefinite at variable ${variable}`;
}
