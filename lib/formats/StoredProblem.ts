import { ConeprogError } from '../ConeprogError.js';
import type { FlatCones, FlatNames, FlatStart } from '../input/FlatProblem.js';
import { hasNames } from '../input/names.js';
import { DEFAULT_OPTIONS } from '../input/options.js';
import type { Task } from '../input/problem.js';
import { sliceRows } from '../input/triplets.js';
import { inRows } from '../input/vector.js';
import { secondordercone } from '../secondordercone.js';
import type { SecondOrderConeConstraint } from '../SecondOrderConeConstraint.js';
import type { SparseMatrix } from '../SparseMatrix.js';
import { quote } from '../support/text.js';
import type { Multipliers, Options } from '../types.js';
import { nonconvexVariable, notConvex } from './convexity.js';
import { limitError } from './errors.js';
import { guardHeap, MAX_CONES, MAX_DIMENSION } from './limits.js';

/** The options that a file can hold. */
export type StoredOptions = Partial<Omit<Options, 'OutputFcn' | 'signal'>>;

/** Each list is empty, or has one name for each of its kind. */
export type StoredNames = Record<keyof FlatNames, string[]>;

/** A problem as `readProblem` returns it, with each field at its full size. */
export interface StoredProblem<F = Float64Array | number[][]> {
  /** An array of rows only where a JSON file has it so. */
  f: F;
  /** Only if the objective is quadratic. */
  H?: SparseMatrix;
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
  /** Only if the file has one. */
  start?: { x: Float64Array; lambda: Multipliers | null };
  /** Only if the file has any. */
  names?: StoredNames;
}

/** `name` is what an error calls the problem. */
export function toStoredProblem({ problem, options }: Task, name: string): StoredProblem {
  const { f, H, shape, cones, A, b, Aeq, beq, lb, ub, offset, sense, start, names } = problem;
  const n = f.length;
  const bounds = (given: Float64Array, none: number): Float64Array =>
    given.length > 0 ? given.slice() : new Float64Array(n).fill(none);
  return {
    f: shape ? inRows(f, shape) : f.slice(),
    ...(H.value.length > 0 && { H: sliceRows(H, 0, n, n) }),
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
    ...(start && { start: copyStart(start) }),
    ...(hasNames(names) && { names: mapValues(names, (list) => list.slice()) }),
  };
}

/** Refuses what a structure may hold but a file may not: a size past the limits, or a bad H. */
export function checkStored({ problem }: Task, name: string): void {
  const { f, H, b, beq, cones, sense, names } = problem;
  // A sparse matrix can claim any size in a few bytes.
  const sizes = [
    [f.length, 'variables', MAX_DIMENSION],
    [b.length + beq.length + cones.constants.length, 'rows', MAX_DIMENSION],
    [cones.sizes.length, 'cones', MAX_CONES],
  ] as const;
  for (const [count, what, most] of sizes) {
    if (count > most)
      throw limitError(name, `the problem has ${count} ${what}, but the limit is ${most}`);
  }
  const fault = nonconvexVariable(H, sense);
  if (fault === null) return;
  const variable = names.variables.length > 0 ? quote(names.variables[fault]) : `x[${fault}]`;
  throw new ConeprogError('ERR_CONEPROG_INPUT', notConvex(sense, variable), { field: 'H' });
}

function copyStart({ x, lambda }: FlatStart): NonNullable<StoredProblem['start']> {
  return { x: x.slice(), lambda: lambda && mapValues(lambda, (part) => part.slice()) };
}

function mapValues<Key extends string, From, To>(
  record: Record<Key, From>,
  map: (value: From) => To,
): Record<Key, To> {
  const entries = Object.entries<From>(record).map(([key, value]) => [key, map(value)]);
  return Object.fromEntries(entries) as Record<Key, To>;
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
