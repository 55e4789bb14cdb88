import type { Model, SolveOptions } from 'coneprog/model';
import { expect } from 'vitest';

export const TIGHT = {
  Display: 'off',
  ConstraintTolerance: 1e-9,
  OptimalityTolerance: 1e-9,
} as const;

export function optimum(model: Model, options: SolveOptions = {}) {
  const solution = model.solve({ ...TIGHT, ...options });
  if (solution.exitflag !== 1) throw new Error(solution.output.message);
  return solution;
}

type Numbers = number | ArrayLike<number> | number[][];
export const flat = (numbers: Numbers): number[] =>
  typeof numbers === 'number' ? [numbers] : Array.from(numbers as number[]).flat();

/** Entry by entry, to a share of each entry's size or of 1. */
export function expectNear(actual: Numbers, expected: Numbers, tolerance = 1e-4) {
  const wanted = flat(expected);
  const isNear = (value: number, k: number) =>
    Math.abs(value - wanted[k]) <= tolerance * Math.max(1, Math.abs(wanted[k]));
  expect(flat(actual).map((value, k) => (isNear(value, k) ? wanted[k] : value))).toEqual(wanted);
}

export function sizes(model: Model) {
  const { f, socConstraints, bineq, beq, H } = model.toProblem();
  return {
    columns: f.length,
    cones: socConstraints.length,
    rows: bineq.length + beq.length,
    H: H?.nnz ?? 0,
  };
}
