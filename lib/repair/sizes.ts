import type { FlatProblem } from '../input/FlatProblem.js';
import { layoutOf, readVector } from '../solve/result.js';
import type { Multipliers, Result } from '../types.js';

/** A result of a problem that extends `problem` by later rows and columns, without those. */
export function cutTo(problem: FlatProblem, result: Result): Result {
  const { n, inequalities } = layoutOf(problem);
  const cut = (lambda: Multipliers): Multipliers => ({
    ...lambda,
    lower: readVector(lambda.lower, 0, n),
    upper: readVector(lambda.upper, 0, n),
    ineqlin: readVector(lambda.ineqlin, 0, inequalities),
  });
  switch (result.exitflag) {
    case -10:
      return result;
    case -3:
      return { ...result, certificate: readVector(result.certificate, 0, n) };
    case -2:
      return { ...result, certificate: result.certificate && cut(result.certificate) };
    default:
      return { ...result, x: readVector(result.x, 0, n), lambda: cut(result.lambda) };
  }
}
