// Quadratic objectives whose answers are derived on paper.
import { coneprog, coneprogAsync, Solver } from 'coneprog';
import type { Problem, Result } from 'coneprog';
import { describe, expect, test } from 'vitest';
import { diagonal, disc, expectClose, expectError, QUIET, timeless } from './problems.js';

const COUPLED = [
  [2, 1],
  [1, 2],
];
const RANK_ONE = [
  [1, 1],
  [1, 1],
];

interface Answer {
  x: number[];
  fval: number;
  lambda?: Record<string, number[]>;
}

const CASES: [string, Problem, Answer][] = [
  // Hx = −f.
  ['no constraint', { H: COUPLED, f: [-4, -5] }, { x: [1, 2], fval: -7 }],
  // At (1, 1) the gradient is (−3, −3).
  [
    'an inequality',
    { H: COUPLED, f: [-6, -6], Aineq: [1, 1], bineq: 2 },
    { x: [1, 1], fval: -9, lambda: { ineqlin: [3] } },
  ],
  // The portfolio of least variance weighs each asset by 1 / variance.
  [
    'an equality',
    { H: diagonal(1, 2, 4), f: [0, 0, 0], Aeq: [1, 1, 1], beq: 7 },
    { x: [4, 2, 1], fval: 14, lambda: { eqlin: [-4] } },
  ],
  // With x = 0, y = 2.5 is best, and the slope in x is then 2.5 + 1.
  [
    'a bound',
    { H: COUPLED, f: [1, -5], lb: [0, 0] },
    { x: [0, 2.5], fval: -6.25, lambda: { lower: [3.5, 0] } },
  ],
  // With x = 3, the slope in y is 3 + 2y − 5, and in x it is 6 + 1 − 4.
  [
    'a fixed variable',
    { H: COUPLED, f: [-4, -5], lb: [3, -9], ub: [3, 9] },
    { x: [3, 1], fval: -4 },
  ],
  // Half the squared distance from (3, 4) to the unit disc.
  [
    'a cone',
    { H: diagonal(1, 1), f: [-3, -4], f0: 12.5, socConstraints: disc },
    { x: [0.6, 0.8], fval: 8, lambda: { soc: [4] } },
  ],
  // ½ (x + y)² − 2x − y: x is the better way to spend a sum, which is best at 2.
  [
    'a singular H',
    { H: RANK_ONE, f: [-2, -1], lb: [0, 0] },
    { x: [2, 0], fval: -2, lambda: { lower: [0, 1] } },
  ],
  // 4x − x² + 1, where x ≤ 1 leaves a slope of 2.
  [
    'a maximum',
    { H: -2, f: [4], ub: 1, offset: 1, sense: 'max' },
    { x: [1], fval: 4, lambda: { upper: [2] } },
  ],
];

function expectAnswer(result: Result, { x, fval, lambda = {} }: Answer) {
  expect(result.exitflag).toBe(1);
  expectClose(result.x, x);
  expectClose([result.fval!], [fval], 2e-6 * Math.max(1, Math.abs(fval)));
  for (const [part, values] of Object.entries(lambda))
    expectClose(result.lambda![part as 'soc'], values, 1e-3);
}

describe.each(['auto', 'augmented', 'normal', 'normal-dense', 'prodchol', 'schur'] as const)(
  '%s',
  (LinearSolver) => {
    test.each(CASES)('H with %s', (_name, problem, answer) => {
      expectAnswer(coneprog({ ...problem, options: { ...QUIET, LinearSolver } }), answer);
    });
  },
);

test.each(CASES)('H with %s, in every way to ask', async (_name, given, answer) => {
  const problem = { ...given, options: QUIET };
  const solver = new Solver(problem);
  const first = solver.solve();
  const results = [
    first,
    await solver.solveAsync({ start: first }),
    await coneprogAsync(JSON.parse(JSON.stringify(problem)) as Problem),
    coneprog({ ...problem, start: { x: answer.x.map((value) => 1e6 - value) } }),
  ];
  for (const result of results) expectAnswer(result, answer);
});

test('a Solver follows H as it is scaled, passes through zero, and is taken away', () => {
  // ½ a x² − x on [0, 4] is least at min(1 / a, 4).
  const solver = new Solver({ H: 1, f: [-1], lb: 0, ub: 4, options: QUIET });
  for (const a of [1, 2, 0, 0.5, null, 0.125, 1]) {
    const x = Math.min(1 / (a ?? 0), 4);
    expectAnswer(solver.solve({ H: a }), { x: [x], fval: ((a ?? 0) * x * x) / 2 - x });
  }
});

describe.each<[string, Problem['H']]>([
  ['no H', null],
  ['an H of zeros', diagonal(0, 0, 0)],
  ['an H on fewer variables', diagonal(1, 0, 0)],
  ['an H that couples nothing', diagonal(1, 2, 3)],
])('with %s, a Solver gives what a new one does', (_name, H) => {
  const coupled = (c: number) => diagonal(1, 1, 1).map((row) => row.map((value) => value || c));
  const problem = {
    f: [-3, -4, 1],
    socConstraints: { A: diagonal(1, 1, 0), d: [0, 0, 1] },
    Aeq: [0.5, 0, 1],
    beq: 2,
    options: QUIET,
  };
  const expected = () => timeless(new Solver(problem).solve({ H }));

  test('after it has solved with a full H', () => {
    const solver = new Solver({ ...problem, H: coupled(0.5) });
    expect(solver.solve().exitflag).toBe(1);
    expect(timeless(solver.solve({ H }))).toEqual(expected());
  });

  test('after it has refused one', () => {
    const solver = new Solver(problem);
    expectError(() => solver.solve({ H: coupled(-0.6) }), 'INPUT', 'semidefinite');
    expect(timeless(solver.solve({ H }))).toEqual(expected());
  });
});

test('H does not hide that a problem is infeasible', () => {
  const problem = { H: COUPLED, f: [0, 0], socConstraints: disc, lb: [2, 0], options: QUIET };
  expect(coneprog(problem).exitflag).toBe(-2);
});

test('a ray lies where H is flat', () => {
  const result = coneprog({ H: RANK_ONE, f: [-1, 1], options: QUIET });
  expect(result.exitflag).toBe(-3);
  expectClose(result.certificate as Float64Array, [0.5, -0.5]);
});
