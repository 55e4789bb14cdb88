import { type Problem, type Result, sparse, type StoredProblem, type Vector } from 'coneprog';
import { dot, faults, largest } from '../test/properties/verdict.js';
import { TOLERANCE } from './measurement.js';

/** Column by column, as the solver reads it. */
const flat = (vector: Float64Array | number[][]): Float64Array =>
  Array.isArray(vector)
    ? Float64Array.from(vector[0].flatMap((_, j) => vector.map((row) => row[j])))
    : vector;

/**
 * What is wrong with a verdict. The checker takes a linear minimisation, and that is enough:
 * a point is optimal for a convex objective exactly if it is for the objective's tangent there.
 */
export function faultsOf(
  given: Problem<Vector>,
  result: Result<Float64Array | number[][]>,
): string[] {
  const { H, sense, offset, ...problem } = given as StoredProblem;
  const sign = sense === 'max' ? -1 : 1;
  const f = flat(problem.f);
  const x = result.x && flat(result.x);
  const timesH = (vector: Float64Array): Float64Array => {
    const product = new Float64Array(f.length);
    const { i, j, v } = sparse(H ?? []).toJSON();
    v.forEach((value, k) => (product[i[k]] += value * vector[j[k]]));
    return product;
  };
  if (result.exitflag === -3 && largest(timesH(result.certificate)) > TOLERANCE)
    return ['H bends the ray'];
  const slope = timesH(x ?? new Float64Array(f.length));
  const tangent = {
    ...problem,
    f: f.map((cost, j) => sign * (cost + slope[j])),
    offset: sign * (offset - (x ? dot(slope, x) / 2 : 0)),
  };
  return faults(tangent, { ...result, x, fval: result.fval && sign * result.fval }, TOLERANCE);
}
