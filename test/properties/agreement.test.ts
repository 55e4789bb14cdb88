// Small problems with coefficients from 1e-2 to 1e2 now and then have corners so thin that a
// violation below the tolerance buys a much better objective. No way of solving may take it.
import { Solver, coneprog, type Problem } from 'coneprog';
import { expect, test } from 'vitest';
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { dot, norm } from './verdict.js';

const options = { Display: 'off' } as const;

/** A feasible problem, many of whose constraints meet at one point. */
function smallProblem(random: Random): Problem {
  const chance = (odds: number) => random.uniform() < odds;
  const size = () => random.logUniform(1e-2, 1e2);
  const number = () => (chance(0.5) ? size() : -size());
  const slack = () => (chance(0.5) ? 0 : size());
  const x = tabulate(2 + random.index(5), number);
  const row = () => x.map(() => (chance(0.55) ? number() : 0));
  const [Aineq, Aeq] = [1 + random.index(6), random.index(3)].map((rows) => tabulate(rows, row));
  const [A, d] = [tabulate(2, row), row()];
  const gamma = dot(d, x) - norm(A.map((a) => dot(a, x))) - size();
  const root = x.map(() => row());
  return {
    f: row(),
    H: chance(0.25) ? root.map((a) => root.map((b) => dot(a, b))) : undefined,
    socConstraints: chance(0.3) ? [{ A, b: [0, 0], d, gamma }] : [],
    Aineq,
    bineq: Aineq.map((a) => dot(a, x) + slack()),
    Aeq,
    beq: Aeq.map((a) => dot(a, x)),
    lb: x.map((value) => (chance(0.5) ? value - slack() : -Infinity)),
    ub: x.map((value) => (chance(0.3) ? value + slack() : Infinity)),
    options,
  };
}

/** Solves it in three ways, and returns whether all three gave a verdict. */
function expectAgreement(seed: number) {
  const random = new Random(seed);
  const problem = smallProblem(random);
  const start = { x: Array.from(problem.f as number[], () => random.normal(10)) };
  const all = [coneprog(problem), new Solver(problem).solve(), coneprog({ ...problem, start })];
  const decided = all.filter(({ exitflag }) => exitflag !== -7);
  for (const result of decided) {
    const [{ exitflag, fval }] = decided;
    expect([1, -3], `seed ${seed}`).toContain(exitflag);
    expect(result.exitflag, `seed ${seed}`).toBe(exitflag);
    const apart = Math.abs(Number(result.fval) - Number(fval));
    expect(apart, `seed ${seed}`).toBeLessThan(1e-4 * Math.max(1, Math.abs(Number(fval))));
  }
  return decided.length === all.length;
}

test('coneprog, a Solver and a random start agree on 3,000 small problems', () => {
  // A few have an H so nearly singular that rounding takes the sixth digit of the objective.
  const undecided = tabulate(3000, expectAgreement).filter((isDecided) => !isDecided);
  expect(undecided.length).toBeLessThanOrEqual(3);
});

test.each([33058, 33845])(
  'a step that is of no use is found again with larger shifts (seed %i)',
  (seed) => {
    const problem = smallProblem(new Random(seed));
    const named = coneprog({ ...problem, options: { ...options, LinearSolver: 'prodchol' } });
    expect([1, -3]).toContain(named.exitflag);
    expect(named.exitflag).toBe(coneprog(problem).exitflag);
  },
);

test.each([7328, 46522, 81889, 105944, 121455, 126114, 136571])(
  'a violation buys nothing at the thin corner of seed %i',
  (seed) => {
    expect(expectAgreement(seed)).toBe(true);
  },
);
