import type { FlatCones } from '../input/FlatProblem.js';
import { DEFAULT_OPTIONS } from '../input/options.js';
import type { Task } from '../input/problem.js';
import { sliceRows } from '../input/triplets.js';
import { inRows } from '../input/vector.js';
import { secondordercone } from '../secondordercone.js';
import type { SecondOrderConeConstraint } from '../SecondOrderConeConstraint.js';
import type { SparseMatrix } from '../SparseMatrix.js';
import type { Options } from '../types.js';
import { formatError } from './errors.js';
import { guardHeap } from './limits.js';

/** The options that a file can hold. */
export type StoredOptions = Partial<Omit<Options, 'OutputFcn' | 'signal'>>;

/** A problem as `readProblem` returns it: every field is present, at its full size. */
export interface StoredProblem<F = Float64Array | number[][]> {
  /** An array of rows only where a JSON file has it so. */
  f: F;
  /** Each has its `A` and `d` as a `SparseMatrix`, but an `A` with no rows is `[]`. */
  socConstraints: SecondOrderConeConstraint[];
  Aineq: SparseMatrix;
  bineq: Float64Array;
  Aeq: SparseMatrix;
  beq: Float64Array;
  lb: Float64Array;
  ub: Float64Array;
  offset: number;
  sense: 'min' | 'max';
  /** Those that differ from the defaults. */
  options: StoredOptions;
}

/** `name` is what an error calls the problem. */
export function toStoredProblem({ problem, options }: Task, name: string): StoredProblem {
  const { f, shape, cones, A, b, Aeq, beq, lb, ub, offset, sense } = problem;
  if (problem.H.value.length > 0) throw formatError(name, 1, 'H cannot be read from a file');
  const n = f.length;
  const bounds = (given: Float64Array, none: number): Float64Array =>
    given.length > 0 ? given.slice() : new Float64Array(n).fill(none);
  return {
    f: shape ? inRows(f, shape) : f.slice(),
    socConstraints: unstack(cones, n, name),
    Aineq: sliceRows(A, 0, b.length, n),
    bineq: b.slice(),
    Aeq: sliceRows(Aeq, 0, beq.length, n),
    beq: beq.slice(),
    lb: bounds(lb, -Infinity),
    ub: bounds(ub, Infinity),
    offset,
    sense,
    options: storedOptions(options),
  };
}

export function storedOptions(options: Options): StoredOptions {
  const isStored = ([name, value]: [string, unknown]): boolean =>
    name !== 'OutputFcn' && name !== 'signal' && value !== DEFAULT_OPTIONS[name as keyof Options];
  return Object.fromEntries(Object.entries(options).filter(isStored));
}

function unstack(
  { sizes, matrix, constants }: FlatCones,
  n: number,
  name: string,
): SecondOrderConeConstraint[] {
  let end = 0;
  return Array.from(sizes, (size, index) => {
    guardHeap(name, index);
    const head = end;
    end += size;
    const A = sliceRows(matrix, head + 1, end, n);
    return secondordercone(
      A,
      constants.subarray(head + 1, end),
      sliceRows(matrix, head, head + 1, n),
      constants[head],
    );
  });
}
