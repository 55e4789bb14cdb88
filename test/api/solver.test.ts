import { coneprog, Solver } from 'coneprog';
import type { Problem, Result } from 'coneprog';
import { expect, test, vi } from 'vitest';
import { readStructure } from '#internal/input/problem';
import { listProblem } from '#internal/solve/addon';
import { landing, marsDescent, portfolio } from '#models/index';
import { countAnalyses } from './analyses.js';
import {
  diagonal,
  DISC,
  everyField,
  expectClose,
  expectError,
  QUIET,
  runScript,
  TIGHT,
} from './problems.js';

function expectAgreement(result: Result, problem: Problem) {
  const fresh = coneprog(problem);
  expect([result.exitflag, fresh.exitflag]).toEqual([1, 1]);
  expectClose([result.fval!], [fresh.fval!], 2e-6 * Math.max(1, Math.abs(fresh.fval!)));
}

test('a 50-point frontier sweep analyses once', () => {
  const model = portfolio(200, 5);
  const problem = { ...model.problem, options: QUIET };
  const changes = Array.from({ length: 50 }, (_, k) => model.withAversion(0.1 + k / 10));
  const analyses = countAnalyses();
  const solver = new Solver(problem);
  const results = changes.map((change) => solver.solve(change));
  expect(analyses()).toBe(1);
  results.forEach((result, k) => expectAgreement(result, { ...problem, ...changes[k] }));
});

test('a 50-step control loop analyses once, even when its calls overlap', async () => {
  const descent = marsDescent();
  const [east, north, up] = descent.position;
  const steps = Array.from({ length: 50 }, (_, k) => {
    const position = [east - k, north + k, up - 2 * k] as const;
    return landing(20, { ...descent, position, duration: descent.duration + k / 50 }).problem;
  });
  const analyses = countAnalyses();
  const solver = new Solver({ ...steps[0], options: QUIET });
  const results = await Promise.all(
    steps.map(({ f, Aeq, beq }) => solver.solveAsync({ f, Aeq, beq })),
  );
  expect(analyses()).toBe(1);
  results.forEach((result, k) => {
    const { f, Aeq, beq } = steps[k];
    expectAgreement(result, { ...steps[0], f, Aeq, beq, options: QUIET });
  });
});

test.each<[string, Partial<Problem>, number]>([
  ['costs', { f: [2, 1, -1], offset: 3, sense: 'max' }, 1],
  ['right-hand sides', { bineq: [3, 5], beq: [2] }, 1],
  ['bounds', { lb: [-3, -4, 0], ub: [4, 1, 6] }, 1],
  [
    'matrix values',
    {
      Aineq: [
        [2, 1, 0],
        [0, 1, -3],
      ],
      Aeq: [[2, 0, 1]],
    },
    1,
  ],
  ['a sparsity pattern', { Aeq: [[1, 1, 1]] }, 2],
  ['a fixed variable', { lb: [-4, 1, -1], ub: [5, 1, 7] }, 1],
  [
    'fewer constraints',
    { Aineq: null, bineq: null, socConstraints: everyField().socConstraints[0] },
    2,
  ],
])('new %s', (_name, changes, expected) => {
  const analyses = countAnalyses();
  const solver = new Solver(everyField());
  solver.solve();
  const changed = solver.solve(changes);
  expect(analyses()).toBe(expected);
  expectAgreement(changed, { ...everyField(), ...changes });
  expectAgreement(solver.solve({}), everyField());
});

test('only the arrays that differ are sent, even where the others are given again', () => {
  const original = readStructure({ ...everyField(), H: diagonal(1, 2, 3) });
  const sent = (changes: object) =>
    listProblem(readStructure(changes, original).problem, original.problem).filter(
      (part) => typeof part !== 'number',
    );
  const { Aineq, Aeq, socConstraints } = everyField();
  expect(sent({ beq: [7], Aineq, Aeq, H: diagonal(1, 2, 3) })).toEqual([Float64Array.of(7)]);
  socConstraints[1].b = [8];
  expect(sent({ socConstraints })).toEqual([Float64Array.of(-9, 1, 0, -5, 8)]);
  socConstraints[1].d = [0, 1, 0];
  expect(sent({ socConstraints })).toHaveLength(5);
});

test('any series of changes, blocking or overlapping, gives the answers of fresh solves', async () => {
  const { socConstraints } = everyField();
  const choices: Partial<Problem>[] = [
    { f: [2, 1, -1] },
    { sense: 'max', offset: 2 },
    { bineq: [1, 2] },
    {
      Aineq: [
        [1, 0, 0],
        [0, 2, -1],
      ],
    },
    { Aineq: [[1, 1, 1]], bineq: [1] },
    { Aeq: [[0, 0, 1]] },
    { Aeq: [[1, 1, 1]], beq: [2] },
    { lb: null },
    { ub: [1, 1, 1] },
    { socConstraints: { ...socConstraints[0], gamma: -3 } },
    { socConstraints: socConstraints.map((cone) => ({ ...cone, gamma: -4 })) },
    { socConstraints: socConstraints.map((cone) => ({ ...cone, d: null })) },
    { start: coneprog(everyField()) },
  ];
  const series = choices.flatMap((first) => choices.flatMap((second) => [first, second]));
  const solver = new Solver(everyField());
  const results = [
    ...series.map((changes) => solver.solve(changes)),
    ...(await Promise.all(series.map((changes) => solver.solveAsync(changes)))),
  ];
  results.forEach((result, k) =>
    expectAgreement(result, { ...everyField(), ...series[k % series.length] }),
  );
});

test('entries that pass through zero keep the analysis', () => {
  const at = (t: number) => ({
    Aineq: [
      [t, 0, 0, 0],
      [1, t, 1, 0],
      [0, t, 0, -t],
    ],
    Aeq: [[1, 1, t, 1]],
    socConstraints: [
      {
        A: [
          [t, 1, 0, 0],
          [0, 1, 1, t],
        ],
        b: [0, 0],
        d: [0, 0, 0, 0],
        gamma: -2,
      },
    ],
  });
  const problem = {
    f: [-1, -2, 1, -1],
    bineq: [1, 2, 3],
    beq: [1],
    lb: [-3, -3, -3, -3],
    ub: [3, 3, 3, 3],
    options: QUIET,
  };
  const steps = [1, 0.5, 0, -0.5, 0, 1].map(at);
  const analyses = countAnalyses();
  const solver = new Solver({ ...problem, ...steps[0] });
  const results = steps.map((step) => solver.solve(step));
  expect(analyses()).toBe(1);
  results.forEach((result, k) => {
    expectAgreement(result, { ...problem, ...steps[k] });
  });
});

test('options merge, for one solve', () => {
  const solver = new Solver({ ...DISC, options: { ...QUIET, MaxIterations: 1 } });
  const { exitflag, output } = solver.solve({ options: { LinearSolver: 'schur' } });
  expect([exitflag, output.linearsolver]).toEqual([0, 'schur']);
  expect(solver.solve({ options: { MaxIter: null } }).exitflag).toBe(1);
  expect(solver.solve().exitflag).toBe(0);
});

test('the original is copied', () => {
  const problem = everyField();
  const solver = new Solver(problem);
  problem.f[0] = problem.Aineq[0][0] = problem.socConstraints[0].gamma = NaN;
  expectAgreement(solver.solve({ beq: [1] }), everyField());
});

test('bad changes are errors that leave it usable', async () => {
  expectError(() => new Solver({ f: [NaN] }), 'INPUT', 'f[0] is NaN');
  const solver = new Solver(everyField());
  expectError(() => solver.solve({ bineq: [1] }), 'INPUT', 'bineq has 1 entry, but Aineq has 2');
  expectError(() => solver.solve({ Aeq: null }), 'INPUT', 'beq has 1 entry, but Aeq is absent');
  expectError(
    () => solver.solve({ f: [1, 2] }),
    'INPUT',
    'the original socConstraints was given for 3',
  );
  expectError(() => solver.solve({ g: 1 } as never), 'INPUT', "changes has the unknown field 'g'");
  expectError(() => solver.solve([1] as never), 'INPUT', 'changes is an array');
  await expect(solver.solveAsync({ f: [NaN] })).rejects.toThrow('f[0] is NaN');
  expectAgreement(solver.solve(), everyField());
});

test('the number of variables may change with all that depends on it', () => {
  const solver = new Solver({ f: [1], lb: [2], options: QUIET });
  expectClose(solver.solve({ f: [1, 1], lb: [3, 4] }).x, [3, 4]);
});

test('a blocking solve may overlap others, and may be called from OutputFcn', async () => {
  const solver = new Solver({ ...DISC, options: TIGHT });
  const inner: number[] = [];
  const options = { OutputFcn: () => void inner.push(solver.solve({ f: [0, -2] }).fval!) };
  const pending = solver.solveAsync({ options });
  expectClose(solver.solve({ f: [1, 0], options }).x, [-1, 0]);
  expectClose((await pending).x, [0.6, 0.8]);
  expectClose(solver.solve({ options }).x, [0.6, 0.8]);
  expect(new Set(inner.map((fval) => fval.toFixed(6)))).toEqual(new Set(['-2.000000']));
});

test('an abort settles out of turn, and the solves around it go on', async () => {
  const problem = { ...portfolio(2000, 10).problem, options: QUIET };
  const solver = new Solver(problem);
  const [running, waiting] = [new AbortController(), new AbortController()];
  const OutputFcn = () => queueMicrotask(() => running.abort('running'));
  const settled: unknown[] = [];
  const results = await Promise.all(
    [{ signal: running.signal, OutputFcn }, {}, { signal: waiting.signal }, {}]
      .map((options) => solver.solveAsync({ options }))
      .map(async (solve, k) => {
        if (k === 2) waiting.abort('waiting');
        const outcome = await solve.catch((reason) => reason);
        settled.push(k);
        return outcome;
      }),
  );
  expect([results[0], results[2]]).toEqual(['running', 'waiting']);
  expect(settled.slice(2)).toEqual([1, 3]);
  expectAgreement(results[1], problem);
  expectAgreement(results[3], problem);
});

test('dispose lets the solves already asked for finish, and refuses later ones', async () => {
  const solver = new Solver({ ...DISC, options: TIGHT });
  const OutputFcn = vi.fn(() => solver.dispose());
  const solves = [solver.solveAsync({ options: { OutputFcn } }), solver.solveAsync()];
  for (const result of await Promise.all(solves)) expectClose(result.x, [0.6, 0.8]);
  expectError(() => solver.solve(), 'INPUT', 'disposed');
  await expect(solver.solveAsync()).rejects.toThrow('disposed');

  const blocking = new Solver(DISC);
  expect(blocking.solve({ options: { OutputFcn: () => blocking.dispose() } }).exitflag).toBe(1);
});

test('forgotten solvers leave resident memory, because the collector knows their size', async () => {
  // Each holds a dense factor of 8 MB, behind so little JavaScript that nothing else starts a collection.
  const growth = await runScript(`
    const { Solver, sparse } = require('coneprog');
    const n = 1000;
    const i = Int32Array.from({ length: 2 * n }, (_, k) => k >> 1);
    const Aineq = sparse(i, i.map((row, k) => (row + (k & 1)) % n), 1, n, n);
    const ones = new Float64Array(n).fill(1);
    const options = { Display: 'off', LinearSolver: 'normal-dense', MaxIterations: 0 };
    (async () => {
      const before = process.memoryUsage.rss();
      let recent = [];
      for (let k = 0; k < 60; k++) {
        // Outliving two small collections leaves a solver to the full ones.
        recent = [new Solver({ f: ones, Aineq, bineq: ones, lb: ones.map(() => 0), options })];
        recent[0].solve();
        gc({ type: 'minor' });
        gc({ type: 'minor' });
        await new Promise(setImmediate);
      }
      console.log(String(process.memoryUsage.rss() - before));
    })();
  `);
  expect(Number(growth)).toBeLessThan((60 * 8e6) / 2);
});
