import { coneprog, sparse, type Timings } from 'coneprog';
import * as m from 'coneprog/model';
import { Model } from 'coneprog/model';
import * as mathjs from 'mathjs';
import { Matrix } from 'ml-matrix';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import { describe, expect, expectTypeOf, onTestFinished, test } from 'vitest';
import { expectNear, optimum, sizes, TIGHT } from './support.js';

test('import and require give the same class', () => {
  expect(createRequire(import.meta.url)('coneprog/model').Model).toBe(Model);
});

test('values and duals have the shape of their expression, and the type says which', () => {
  const model = new Model();
  const X = model.variable('X', [2, 2], {
    lb: [
      [0, null],
      [3, 0],
    ],
  });
  const floor = model.constrain(
    X.ge([
      [1, 2],
      [-Infinity, 4],
    ]),
  );
  model.minimize(
    m.dot(
      [
        [5, 6],
        [7, 8],
      ],
      X,
    ),
  );
  const solution = optimum(model);
  expectTypeOf(solution.fval).toEqualTypeOf<number>();
  expectTypeOf(solution.value(X.at(0, 0).plus(1))).toEqualTypeOf<number>();
  expectTypeOf(solution.value(m.matmul(X, [1, 1]))).toEqualTypeOf<Float64Array>();
  expectTypeOf(solution.value(X.at(0, 0).times([1, 2]))).toEqualTypeOf<Float64Array>();
  expectTypeOf(solution.dual(floor)).toEqualTypeOf<number[][]>();
  const near = (value: number) => expect.closeTo(value, 6);
  expect(solution.value(X)).toEqual([[1, 2].map(near), [3, 4].map(near)]);
  expect(solution.dual(floor)).toEqual([[5, 6].map(near), [0, 8].map(near)]);
  expect(solution.value(X.row(1))).toBeInstanceOf(Float64Array);
  expect([X.shape, X.row(0).shape, m.sum(X).shape]).toEqual([[2, 2], [2], []]);
  expect([solution.conflicts, solution.runaways]).toEqual([[], []]);
});

test.each([
  ['a typed array', Int8Array.of(1, 2)],
  ['a column', [[1], [2]]],
  ['a sparse row', sparse([1, 2])],
  ['triplets', { rows: 2, cols: 1, i: [0, 1], j: [0, 0], v: [1, 2] }],
  ['a mathjs vector', mathjs.matrix([1, 2])],
  ['an ml-matrix', new Matrix([[1, 2]])],
])('%s is a vector, and is copied', (_, given) => {
  const model = new Model();
  const x = model.variable('x', 2, { lb: given });
  model.minimize(m.dot(given, x.plus(given)));
  if (given instanceof Int8Array) given.fill(0);
  expectNear(optimum(model).fval, 10, 1e-8);
});

describe('the problem is the one that an expert would write', () => {
  test('a limit on one variable is a bound, and the tightest one gets the dual', () => {
    const model = new Model();
    const x = model.variable('x', 2, { ub: [9, 1] });
    const limits = [x.le(5), x.at(0).times(-2).ge(-6), x.at(1).le(1)].map((c) =>
      model.constrain(c),
    );
    model.maximize(m.dot([4, 7], x));
    expect(sizes(model)).toEqual({ columns: 2, cones: 0, rows: 0, H: 0 });
    const solution = optimum(model);
    [[0, 0], 2, 7].forEach((dual, k) => expectNear(solution.dual(limits[k]), dual));
  });

  test('a limit on a norm is one cone, however it is written', () => {
    const model = new Model();
    const [x, t] = [model.variable('x', 2), model.variable('t')];
    model.constrain(m.norm(x).le(t));
    model.constrain(t.ge(m.norm(x.minus(1)).dividedBy(2).plus(x.at(0))));
    model.constrain(t.minus(m.sumSquares(x)).ge(0));
    expect(sizes(model)).toEqual({ columns: 3, cones: 3, rows: 0, H: 0 });
  });

  test('an expression used twice is expanded once', () => {
    const model = new Model();
    const risk = m.norm(model.variable('x', 2).minus(1));
    model.constrain(risk.le(3));
    model.minimize(risk.plus(m.maximum(risk, 1)));
    expect(sizes(model)).toMatchObject({ columns: 4, cones: 1 });
  });

  test('squares in the objective go to H, with the sign of the sense', () => {
    const model = new Model();
    const x = model.variable('x', 3);
    const spread = m.sumSquares(m.diff(x));
    model.maximize(
      m
        .sum(x)
        .minus(spread)
        .minus(m.square(x.at(0).minus(2)).times(3)),
    );
    const { f, H, offset } = model.toProblem();
    expect([[...f], offset]).toEqual([[13, 1, 1], -12]);
    expect(H?.toJSON()).toEqual(
      sparse([
        [-8, 2, 0],
        [2, -4, 2],
        [0, 2, -2],
      ]).toJSON(),
    );
    model.constrain(spread.le(1));
    expect(sizes(model)).toEqual({ columns: 3, cones: 1, rows: 0, H: 7 });
  });

  test('a square that another function uses too has one variable for both', () => {
    const model = new Model();
    const x = model.variable('x', { lb: 3 });
    const shifted = m.square(x).plus(1);
    model.minimize(shifted.plus(m.maximum(shifted, 2)));
    expect(sizes(model)).toMatchObject({ cones: 1, H: 0 });
    expectNear(optimum(model).fval, 20, 1e-7);
  });

  test.each([0, 1e3, 1e6])('a fit keeps its digits when the data are shifted by %d', (shift) => {
    const model = new Model();
    const x = model.variable('x', 2);
    model.minimize(m.sumSquares(x.minus([shift, shift + 4])).plus(m.norm(m.diff(x), 1).times(2)));
    expectNear(model.solve({ Display: 'off' }).fval!, 6, 1e-5);
  });

  test('a wide residual gets a variable, so that H stays diagonal', () => {
    const model = new Model();
    model.minimize(m.square(m.sum(model.variable('x', 1000)).minus(1)));
    expect(sizes(model)).toEqual({ columns: 1001, cones: 0, rows: 1, H: 1 });
  });
});

describe('parameters', () => {
  function countAnalyses() {
    let count = 0;
    const listen = (timings: unknown) => void (count += (timings as Timings).analysis > 0 ? 1 : 0);
    subscribe('coneprog:timings', listen);
    onTestFinished(() => void unsubscribe('coneprog:timings', listen));
    return () => count;
  }

  /** A parameter in every place that one can stand. */
  function everywhere(value: number) {
    const model = new Model();
    const p = model.parameter('p', value, { sign: 'nonnegative' });
    const x = model.variable('x', 3);
    const shared = x.times(p).plus(x.at(0));
    model.constrain(x.at(1).times(p).le(m.sqrt(p)));
    model.constrain(m.sum(shared).eq(p));
    model.constrain(m.diff(shared).le(p.times(3)));
    model.constrain(m.norm(shared).le(p.plus(5)));
    model.constrain(m.sumSquares(x).le(p.times(9)));
    model.minimize(
      m
        .square(m.sum(shared).minus(x.at(2)))
        .times(p)
        .plus(m.sumSquares(x.minus(p))),
    );
    return { model, p };
  }

  test('new values give the problem that a new model has, and one analysis serves them all', () => {
    const { model, p } = everywhere(1);
    const values = [2, 0.5, 1.5, 3];
    const fresh = values.map((value) => everywhere(value).model);
    const optima = fresh.map((each) => optimum(each).fval);
    const analyses = countAnalyses();
    values.forEach((value, k) => {
      p.value = value;
      expect(JSON.stringify(model.toProblem())).toBe(JSON.stringify(fresh[k].toProblem()));
      expectNear(optimum(model).fval, optima[k], 1e-7);
    });
    expect(analyses()).toBe(1);
    model.dispose();
    expectNear(optimum(model).fval, optima[3], 1e-7);
    expect(analyses()).toBe(2);
  });

  test('a matrix is not built again for a new right side', () => {
    const model = new Model();
    const p = model.parameter('p', [1, 2]);
    model.constrain(m.diff(model.variable('x', 3)).eq(p));
    const before = model.toProblem();
    p.value = [3, 4];
    const after = model.toProblem();
    expect(after.Aeq).toBe(before.Aeq);
    expect([...before.beq, ...after.beq]).toEqual([1, 2, 3, 4]);
  });

  test('a sparse parameter may change its pattern, and a bound its side', () => {
    const model = new Model();
    const A = model.parameter(
      'A',
      sparse([
        [1, 0],
        [0, 1],
      ]),
    );
    const x = model.variable('x', 2, { lb: -5, ub: 5 });
    model.constrain(m.matmul(A, x).le([1, 2]));
    model.maximize(m.dot([1, 2], x));
    const patterns = [
      [
        [1, 0],
        [0, 1],
      ],
      [
        [1, 1],
        [0, 1],
      ],
      [
        [0, 1],
        [-1, 0],
      ],
      [
        [0, 0],
        [0, 0],
      ],
    ];
    const optima = patterns.map((pattern) => {
      A.value = sparse(pattern);
      return optimum(model).fval;
    });
    expectNear(optima, [5, 3, 7, 15], 1e-7);
  });

  test('overlapping solves each keep the values that they began with', async () => {
    const model = new Model();
    const [x, p] = [model.variable('x'), model.parameter('p', 0)];
    model.constrain(x.ge(p));
    model.minimize(x);
    const pending = [1, 2, 3].map((value) => {
      p.value = value;
      return model.solveAsync(TIGHT);
    });
    model.constrain(x.ge(10));
    pending.push(model.solveAsync(TIGHT));
    expectNear(
      (await Promise.all(pending)).map(({ value }) => value(x.times(p))),
      [1, 4, 9, 30],
    );
  });

  test('an earlier solution is a start, even after the model has grown', () => {
    const { model, p } = everywhere(1);
    const start = optimum(model);
    p.value = 1.1;
    const { fval } = optimum(everywhere(1.1).model);
    expectNear(optimum(model, { start }).fval, fval, 1e-7);
    model.constrain(m.abs(model.variable('late')).le(1));
    expectNear(optimum(model, { start }).fval, fval, 1e-7);
  });
});

test('the plain problem has names, and its result reads back after a trip through JSON', () => {
  const model = new Model();
  const [X, t] = [model.variable('X', [2, 1]), model.variable('t')];
  const p = model.parameter('p', 2);
  const total = model.constrain('total', m.sum(X).eq(p));
  model.constrain('order', X.column(0).le(t));
  model.constrain(m.norm(X).le(9));
  model.minimize(t);
  const problem = model.toProblem();
  expect(problem.names).toEqual({
    variables: ['X[0,0]', 'X[1,0]', 't'],
    inequalities: ['order[0]', 'order[1]'],
    equalities: ['total'],
    cones: ['constraint#2'],
  });
  const throughJson = (value: unknown) => JSON.parse(JSON.stringify(value));
  const result = throughJson(coneprog({ ...throughJson(problem), options: TIGHT }));
  p.value = 7;
  const first = model.solutionOf(result);
  model.toProblem();
  for (const { value, dual } of [first, model.solutionOf(result, problem)]) {
    expectNear([value(t), value(p), dual(total)], [1, 2, -0.5]);
  }
});

test('conflicts name what clashes, and nothing else', () => {
  const model = new Model();
  const x = model.variable('x', 3, { ub: [1, 9, Infinity] });
  model.constrain('idle', x.at(2).ge(0));
  model.constrain('demand', x.at(0).plus(x.at(1)).times(0.5).ge(2));
  model.constrain(x.slice(1).times(0.25).le([0.5, Infinity]));
  const solution = model.solve(TIGHT);
  expect([solution.exitflag, solution.fval]).toEqual([-2, null]);
  const { conflicts } = solution;
  expect(conflicts.map(({ name, index, bound }) => [name, index, bound])).toEqual([
    ['0.25 * x.slice(1, 3) <= [0.5, Infinity]', 0, undefined],
    ['demand', 0, undefined],
    ['x', 0, 'ub'],
    ...conflicts.slice(3).map(() => ['x', 1, 'ub']),
  ]);
  expect(() => solution.value(x)).toThrow(/exit flag is -2.*conflicts.*demand/);
});

test('only the bound that clashes is listed, or both where they cross', () => {
  const bounds = (lb: number) => {
    const model = new Model();
    model.constrain(
      'demand',
      m.sum(model.variable('x', 2, { lb: [lb, 0], ub: 30 })).ge(lb > 30 ? 0 : 100),
    );
    return model
      .solve(TIGHT)
      .conflicts.map(({ name, index, bound }) => `${bound ?? name} ${index}`)
      .sort();
  };
  expect(bounds(0)).toEqual(['demand 0', 'ub 0', 'ub 1']);
  expect(bounds(31)).toEqual(['lb 0', 'ub 0']);
});

test('bounds that cross by too little for a certificate are listed all the same', () => {
  const model = new Model();
  model.variable('x', 2, { lb: [0, 1e-310], ub: [1, 0] });
  expect(model.solve({ Display: 'off' }).conflicts).toEqual([
    { name: 'x', index: 1, weight: expect.any(Number), bound: 'lb' },
    { name: 'x', index: 1, weight: expect.any(Number), bound: 'ub' },
  ]);
});

test('cones conflict too', () => {
  const model = new Model();
  const x = model.variable('x', 2);
  model.constrain('here', m.norm(x).le(1));
  model.constrain('there', m.sumSquares(x.minus(5)).le(1));
  expect(
    model
      .solve(TIGHT)
      .conflicts.map(({ name }) => name)
      .sort(),
  ).toEqual(['here', 'there']);
});

test('runaways name what is unbounded', () => {
  const model = new Model();
  const x = model.variable('x', 3, { lb: [0, -Infinity, -Infinity], ub: [1, 0, Infinity] });
  model.constrain(x.at(2).eq(x.at(1).times(-3)));
  model.minimize(m.sum(x.slice(0, 2)));
  expect(model.solve(TIGHT)).toMatchObject({
    exitflag: -3,
    runaways: [
      { name: 'x', index: 2, weight: expect.closeTo(3, 5), direction: 1 },
      { name: 'x', index: 1, weight: expect.closeTo(1, 5), direction: -1 },
    ],
  });
});
