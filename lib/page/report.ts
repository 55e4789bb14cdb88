// Turns a result into what the page shows.
import { withNames } from '../explain/message.js';
import { describeSize } from '../explain/size.js';
import type { Result, StoredProblem } from '../index.js';
import { OBJECTIVE_DIGITS, readable } from '../support/readable.js';
import { codeFor } from './code.js';
import { findingsInMatrices, findingsInModel } from './findings.js';
import { type Entry, listingFor, listingOfLeastConflict } from './listing.js';
import type { Point, Report } from './protocol.js';
import type { Marks } from './region/picture.js';
import type { Loaded } from './sources.js';
import { verdictOn } from './verdict.js';

type AnyResult = Result<Float64Array | number[][]>;

export function sizeOf({ problem, typed }: Loaded): string {
  const own = typed?.variables.size ?? problem.lb.length;
  const size = describeSize(problem);
  if (own === problem.lb.length) return size;
  return `${own.toLocaleString('en')} ${own === 1 ? 'variable' : 'variables'}. With the solver’s helpers: ${size}`;
}

/** `conflict` is an irreducible one, if any was found. */
export function reportOn(
  loaded: Loaded,
  options: StoredProblem['options'],
  result: AnyResult,
  conflict: Entry[] | null,
): Omit<Report, 'picture'> {
  const { problem, typed, file } = loaded;
  const x = result.x && columnByColumn(result.x);
  const variables = typed ? [...typed.variables.keys()] : (problem.names?.variables ?? []);
  const message = typed
    ? typed.model.solutionOf(result as Result).output.message
    : withNames(result.output.message, problem.names);
  return {
    exitflag: result.exitflag,
    ...verdictOn(result.exitflag, message, typed?.assumptions ?? []),
    doubts: typed ? loaded.warnings : [],
    fval: result.fval,
    facts: factsOf(result),
    x: x && Array.from(x.subarray(0, typed?.variables.size)),
    variables: variables.length > 0 ? variables : null,
    listing: conflict
      ? listingOfLeastConflict(conflict)
      : listingFor(
          result,
          typed ? findingsInModel(typed, result as Result) : findingsInMatrices(problem, result, x),
        ),
    code: codeFor(loaded, options),
    problemFile: file.origin === 'none' ? file.name : 'problem.json',
  };
}

export function marksOf(result: AnyResult): Marks {
  const asPoint = (vector: Float64Array | null): Point | null => vector && [vector[0], vector[1]];
  return {
    point: asPoint(result.x && columnByColumn(result.x)),
    ray: asPoint(result.exitflag === -3 ? result.certificate : null),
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
