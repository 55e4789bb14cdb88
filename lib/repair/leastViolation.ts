// The first stage: the least sum of price × slack.
import { type FlatProblem, NO_ROWS } from '../input/FlatProblem.js';
import type { Result } from '../types.js';
import { type Stages, TRIAL_ITERATIONS } from './Stages.js';

/**
 * The second stage spends whatever the first leaves of the sum, and along a cone's rim that moves x
 * by its square root. These digits cost a few iterations.
 */
const SHARP_TOLERANCE = 1e-11;

export async function findLeastViolation(
  problem: FlatProblem,
  prices: Float64Array,
  stages: Stages,
): Promise<Result> {
  const { OptimalityTolerance, MaxIterations } = stages.options;
  const sum: FlatProblem = { ...problem, f: prices, H: NO_ROWS, offset: 0, sense: 'min' };
  const sharp = await stages.solve('The least violation:', sum, {
    OptimalityTolerance: Math.min(OptimalityTolerance, SHARP_TOLERANCE),
    MaxIterations: Math.min(MaxIterations, TRIAL_ITERATIONS),
  });
  if (sharp.exitflag === 1 || sharp.exitflag === -2 || stages.isStopped(sharp)) return sharp;
  return stages.solve('The least violation, to fewer digits:', sum);
}
