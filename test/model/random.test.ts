// Random nested models. Each expression is built twice: by the layer, and as a plain function of x.
import { tabulate, total } from '#models/arrays';
import { Random } from '#models/random';
import * as m from 'coneprog/model';
import { type Expression, Model } from 'coneprog/model';
import { expect, test } from 'vitest';
import { expectNear, flat, optimum } from './support.js';

/** A vector of three, and its value at x. */
interface Twin {
  e: Expression;
  at: (x: number[]) => number[];
}

const N = 3;
const each = (a: Twin, e: Expression, f: (value: number) => number): Twin => ({
  e,
  at: (x) => a.at(x).map(f),
});
const both = (a: Twin, b: Twin, e: Expression, f: (p: number, q: number) => number): Twin => ({
  e,
  at: (x) => ((q) => a.at(x).map((p, k) => f(p, q[k])))(b.at(x)),
});
/** A scalar, spread over three entries again. */
const whole = (a: Twin, e: Expression, f: (values: number[]) => number): Twin => ({
  e: e.plus([0, 0, 0]),
  at: (x) => Array(N).fill(f(a.at(x))),
});
const squares = (values: number[]) => total(values.map((value) => value * value));

function grammar(x: Expression, random: Random) {
  const numbers = (low: number, high: number) => tabulate(N, () => random.uniform(low, high));
  /** Sometimes returns an earlier expression, so that parts are shared. */
  const rule = (...ways: ((depth: number) => Twin)[]) => {
    const made: Twin[] = [];
    return (depth: number): Twin => {
      if (made.length > 0 && random.uniform() < 0.25) return made[random.index(made.length)];
      const twin = ways[depth <= 0 ? 0 : random.index(ways.length)](depth - 1);
      made.push(twin);
      return twin;
    };
  };
  const of =
    (make: () => (depth: number) => Twin, use: (a: Twin, depth: number) => Twin) =>
    (depth: number) =>
      use(make()(depth), depth);
  const [A, P, V, C, K] = [
    () => affine,
    () => positive,
    () => nonnegative,
    () => convex,
    () => concave,
  ];

  const affine: (depth: number) => Twin = rule(
    () => {
      const [matrix, shift] = [tabulate(N, () => numbers(-0.6, 0.6)), numbers(-1, 1)];
      const at = (point: number[]) =>
        matrix.map((row, i) => total(row.map((a, j) => a * point[j])) + shift[i]);
      return { e: m.matmul(matrix, x).plus(shift), at };
    },
    () => ({ e: x, at: (point) => point }),
  );
  /** Concave, and above 0 while |x| ≤ 1. */
  const positive: (depth: number) => Twin = rule(
    of(A, (a) => each(a, a.e.plus(3), (v) => v + 3)),
    of(P, (a) => each(a, m.sqrt(a.e), Math.sqrt)),
    of(P, (a) => each(a, m.power(a.e, 3 / 7), (v) => v ** (3 / 7))),
    of(P, (a) => whole(a, m.geoMean(a.e), ([p, q, r]) => Math.cbrt(p * q * r))),
    of(P, (a) => whole(a, m.min(a.e), (values) => Math.min(...values))),
    of(P, (a, depth) => ((b) => both(a, b, m.minimum(a.e, b.e), Math.min))(positive(depth))),
  );
  /** Convex, and known to be ≥ 0. */
  const nonnegative: (depth: number) => Twin = rule(
    of(A, (a) => each(a, m.abs(a.e), Math.abs)),
    of(A, (a) => each(a, m.square(a.e), (v) => v * v)),
    of(A, (a) =>
      each(a, m.huber(a.e, 0.5), (v) => (Math.abs(v) < 0.5 ? v * v : Math.abs(v) - 0.25)),
    ),
    of(A, (a) =>
      whole(
        a,
        m.quadForm(a.e, [
          [1, 1, 0],
          [1, 1, 0],
          [0, 0, 2],
        ]),
        ([p, q, r]) => (p + q) ** 2 + 2 * r * r,
      ),
    ),
    of(A, (a) => whole(a, m.norm(a.e, 1), (values) => total(values.map(Math.abs)))),
    of(A, (a) => whole(a, m.norm(a.e, Infinity), (values) => Math.max(...values.map(Math.abs)))),
    of(A, (a, depth) =>
      ((b) => both(a, b, m.rowNorms(m.columns([a.e, b.e])), Math.hypot))(nonnegative(depth)),
    ),
    of(A, (a, depth) => {
      const y = positive(depth);
      return {
        e: m.quadOverLin(a.e, y.e.at(1)).times([1, 1, 1]),
        at: (point) => Array(N).fill(squares(a.at(point)) / y.at(point)[1]),
      };
    }),
    of(C, (a) => each(a, m.pos(a.e), (v) => Math.max(v, 0))),
    of(P, (a) => each(a, m.inverse(a.e), (v) => 1 / v)),
    of(P, (a) => each(a, m.power(a.e, -2 / 3), (v) => v ** (-2 / 3))),
    of(V, (a) => each(a, m.power(a.e, 1.25), (v) => v ** 1.25)),
    of(V, (a) => whole(a, m.norm(a.e), (values) => Math.hypot(...values))),
    of(V, (a) => whole(a, m.sumSquares(a.e).dividedBy(9), (values) => squares(values) / 9)),
  );
  const convex: (depth: number) => Twin = rule(
    (depth) => nonnegative(depth + 1),
    (depth) => nonnegative(depth + 1),
    of(C, (a, depth) => ((b) => both(a, b, a.e.plus(b.e), (p, q) => p + q))(convex(depth))),
    of(C, (a, depth) => ((b) => both(a, b, a.e.minus(b.e), (p, q) => p - q))(concave(depth))),
    of(C, (a, depth) => ((b) => both(a, b, m.maximum(a.e, b.e), Math.max))(affine(depth))),
    of(C, (a) => whole(a, m.max(a.e), (values) => Math.max(...values))),
    of(C, (a) => whole(a, m.sumLargest(a.e, 2), (values) => total(values) - Math.min(...values))),
    of(K, (a) => each(a, a.e.times(-0.5), (v) => -0.5 * v)),
  );
  const concave: (depth: number) => Twin = rule(
    positive,
    affine,
    of(C, (a) => each(a, a.e.negated(), (v) => -v)),
  );
  return { affine, convex, concave, numbers };
}

test.each(tabulate(60, (seed) => seed))(
  'a random model is solved to its own meaning (seed %i)',
  (seed) => {
    const random = new Random(seed);
    const model = new Model();
    const x = model.variable('x', N, { lb: -1, ub: 1 });
    const { affine, convex, concave, numbers } = grammar(x, random);

    // Every constraint holds at `inside`, and is loosened by its own parameter.
    const inside = numbers(-0.5, 0.5);
    const limits = (
      [
        [convex(3), 'le', 1],
        [convex(1), 'le', 1],
        [concave(3), 'ge', -1],
      ] as const
    ).map(([twin, relation, sign], k) => {
      const limit = twin.at(inside).map((value) => value + sign * random.uniform(0.05, 0.5));
      const slack = model.parameter(`slack${k}`, [0, 0, 0]);
      const constraint = model.constrain(twin.e[relation](slack.times(sign).plus(limit)));
      return {
        slack,
        constraint,
        excess: (point: number[]) => twin.at(point).map((value, i) => sign * (value - limit[i])),
      };
    });
    const plane = affine(0);
    const raise = model.parameter('raise', [0]);
    const level = plane.at(inside)[0];
    limits.push({
      slack: raise,
      constraint: model.constrain(plane.e.slice(0, 1).eq(raise.plus(level))),
      excess: (point) => [Math.abs(plane.at(point)[0] - level)],
    });

    const [cost, tilt, sense] = [convex(3), numbers(-3, 3), seed % 2 ? 1 : -1];
    const loss = m.sum(cost.e).plus(m.dot(tilt, x));
    const lossAt = (point: number[]) =>
      total(cost.at(point)) + total(tilt.map((slope, j) => slope * point[j]));
    if (sense > 0) model.minimize(loss);
    else model.maximize(loss.negated());

    const options = { ConstraintTolerance: 1e-8, OptimalityTolerance: 1e-8 };
    const solution = optimum(model, options);
    const point = [...solution.value(x)];
    const least = sense * solution.fval;
    expectNear([least, solution.value(loss)], [lossAt(point), lossAt(point)], 1e-6);
    expect(least).toBeLessThan(lossAt(inside) + 1e-6);

    // The optimum is convex in a limit, so a dual lies between the two one-sided differences.
    const STEP = 1e-3;
    const margin = 2e-4 * Math.max(1, Math.abs(least));
    for (const { slack, constraint, excess } of limits) {
      expect(Math.max(...excess(point))).toBeLessThan(1e-6);
      flat(solution.dual(constraint)).forEach((dual, entry, duals) => {
        const [ahead, behind] = [STEP, -STEP].map((step) => {
          slack.value = duals.map((_, k) => (k === entry ? step : 0));
          return (least - sense * optimum(model, options).fval) / step;
        });
        expect(dual).toBeGreaterThan(ahead - margin);
        expect(dual).toBeLessThan(behind + margin);
      });
      slack.value = slack.value.fill(0);
    }
  },
);
