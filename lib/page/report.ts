// Turns a result into what the page shows.
import type { Result, StoredProblem } from '../index.js';
import { OBJECTIVE_DIGITS, readable } from '../support/readable.js';
import { codeFor } from './code.js';
import { findingsInMatrices, findingsInModel } from './findings.js';
import { listingFor } from './listing.js';
import type { Point, Report } from './protocol.js';
import { pictureOf } from './region.js';
import type { Loaded } from './sources.js';

type AnyResult = Result<Float64Array | number[][]>;

const BEST_SO_FAR = 'Below is the best point reached, which may be neither feasible nor optimal.';

const VERDICTS: Record<
  AnyResult['exitflag'],
  [headline: string, explanation: (message: string) => string]
> = {
  1: [
    'Optimal solution found',
    () =>
      'The point below meets every constraint, and no such point does better, to within the tolerances.',
  ],
  0: ['Stopped at a limit', (message) => `${message} ${BEST_SO_FAR}`],
  [-1]: ['Stopped', () => `You stopped the solve. ${BEST_SO_FAR}`],
  [-2]: [
    'No feasible point',
    () =>
      'The constraints contradict each other, so no point meets them all. Those in conflict are listed below.',
  ],
  [-3]: [
    'Unbounded',
    () =>
      'The objective can be improved without end. A constraint is probably missing on the variables listed below.',
  ],
  [-7]: ['Progress stalled', (message) => `${message} ${BEST_SO_FAR}`],
  [-10]: ['Numerically unstable', (message) => message],
};

export function reportOn(
  loaded: Loaded,
  options: StoredProblem['options'],
  result: AnyResult,
): Report {
  const { problem, typed, file } = loaded;
  const { exitflag, output } = result;
  const [headline, explanation] = VERDICTS[exitflag];
  const x = result.x && columnByColumn(result.x);
  const variables = typed ? [...typed.variables.keys()] : (problem.names?.variables ?? []);
  const asPoint = (vector: Float64Array | null): Point | null => vector && [vector[0], vector[1]];
  return {
    exitflag,
    headline,
    explanation: explanation(output.message),
    facts: factsOf(result),
    x: x && Array.from(x.subarray(0, typed?.variables.size)),
    variables: variables.length > 0 ? variables : null,
    listing: listingFor(
      result,
      typed ? findingsInModel(typed, result as Result) : findingsInMatrices(problem, result, x),
    ),
    picture: pictureOf(
      problem,
      asPoint(x),
      asPoint(result.exitflag === -3 ? result.certificate : null),
    ),
    code: codeFor(loaded, options),
    problemFile: file.origin === 'none' ? file.name : 'problem.json',
  };
}

function columnByColumn(x: Float64Array | number[][]): Float64Array {
  return Array.isArray(x)
    ? Float64Array.from(x[0].flatMap((_, column) => x.map((row) => row[column])))
    : x;
}

function factsOf(result: AnyResult): Report['facts'] {
  const { iterations, time } = result.output;
  const progress: Report['facts'] = [
    ['Iterations', String(iterations)],
    ['Time', time < 1 ? `${readable(time * 1000, 2)} ms` : `${readable(time, 3)} s`],
  ];
  const flag: [string, string] = ['Exit flag', String(result.exitflag)];
  if (result.x === null) return [...progress, flag];
  return [
    ['Objective', readable(result.fval, OBJECTIVE_DIGITS)],
    ...progress,
    ['Largest violation', readable(result.output.primalfeasibility, 2)],
    ['Linear solver', result.output.linearsolver],
    flag,
  ];
}
