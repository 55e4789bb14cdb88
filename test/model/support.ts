import { type Expression, Model, type SolveOptions } from 'coneprog/model';
import { expect, onTestFinished, vi } from 'vitest';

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

/** The numbers of an expression without variables or parameters, as plain arrays. */
export function valueOf(e: Expression): unknown {
  const model = new Model();
  model.variable('unused');
  return JSON.parse(JSON.stringify(optimum(model).value(e)));
}

type Numbers = number | ArrayLike<number> | readonly Numbers[];
export const flat = (numbers: Numbers): number[] =>
  typeof numbers === 'number' ? [numbers] : Array.from(numbers as Numbers[]).flatMap(flat);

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

/** Past the types, as plain JavaScript would pass it. */
export const wrong = (value: unknown) => value as never;

/** Matches the model's error, with `message` in its own. */
export const refusal = (message: string) =>
  expect.objectContaining({
    code: 'ERR_CONEPROG_MODEL',
    message: expect.stringContaining(message),
  });

/** Fills with the warnings of the running test, each as its code and message. */
export function watchWarnings(): string[] {
  const warnings: string[] = [];
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation((message, options) => {
    warnings.push(`${(options as { code: string }).code}: ${message}`);
  });
  onTestFinished(() => spy.mockRestore());
  return warnings;
}
