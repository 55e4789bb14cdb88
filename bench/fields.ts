// Ten models of different fields. peers/fields.py has the same ten in CVXPY, and gets the same data.
import { tabulate } from '#models/arrays';
import { Random } from '#models/random';
import { sparse } from 'coneprog';
import {
  abs,
  columns,
  diff,
  dot,
  geoMean,
  huber,
  inverse,
  matmul,
  max,
  Model,
  norm,
  pos,
  power,
  quadForm,
  rowNorms,
  sqrt,
  sum,
  sumLargest,
  sumSquares,
} from 'coneprog/model';

export interface Field {
  name: string;
  data: object;
  build(): Model;
}

function field<Data extends object>(
  name: string,
  data: Data,
  write: (model: Model, data: Data) => void,
): Field {
  return {
    name,
    data,
    build() {
      const model = new Model();
      write(model, data);
      return model;
    },
  };
}

export function fields(): Field[] {
  const random = new Random(1);
  const uniform = (n: number, low: number, high: number): number[] =>
    tabulate(n, () => random.uniform(low, high));
  const normal = (n: number, deviation = 1): number[] =>
    tabulate(n, () => random.normal(deviation));
  const gaussian = (rows: number, cols: number, deviation = 1): number[][] =>
    tabulate(rows, () => normal(cols, deviation));
  const routes = tabulate(1500, () => random.index(200));

  return [
    field(
      'finance: worst losses',
      { returns: gaussian(300, 40, 0.05), mean: uniform(40, 0, 0.02) },
      (model, { returns, mean }) => {
        const w = model.variable('w', mean.length, { lb: 0 });
        model.constrain(sum(w).eq(1));
        model.constrain(sumLargest(matmul(returns, w).negated(), 15).le(0.3));
        model.maximize(dot(mean, w).minus(sum(power(w, 1.5)).times(0.01)));
      },
    ),
    field(
      'statistics: robust lasso',
      { A: gaussian(200, 60), b: normal(200, 3) },
      (model, { A, b }) => {
        const x = model.variable('x', A[0].length);
        model.minimize(sum(huber(matmul(A, x).minus(b))).plus(norm(x, 1).times(5)));
      },
    ),
    field(
      'learning: support vectors',
      { X: gaussian(400, 20), y: normal(400).map(Math.sign) },
      (model, { X, y }) => {
        const [w, bias] = [model.variable('w', X[0].length), model.variable('bias')];
        const margin = matmul(X, w).plus(bias).times(y);
        model.minimize(sum(pos(margin.negated().plus(1))).plus(sumSquares(w)));
      },
    ),
    field(
      'control: receding horizon',
      {
        A: gaussian(6, 6, 0.4),
        B: gaussian(6, 2),
        start: normal(6),
        Q: [
          [2, 1],
          [1, 2],
        ],
      },
      (model, { A, B, start, Q }) => {
        const [x, u] = [model.variable('x', [51, 6]), model.variable('u', [50, 2])];
        model.constrain(x.row(0).eq(start));
        const costs = tabulate(50, (k) => {
          model.constrain(x.row(k + 1).eq(matmul(A, x.row(k)).plus(matmul(B, u.row(k)))));
          model.constrain(norm(u.row(k), Infinity).le(0.3));
          return sumSquares(x.row(k + 1)).plus(quadForm(u.row(k), Q));
        });
        model.minimize(sum(costs));
      },
    ),
    field(
      'signals: trend filter',
      { y: normal(1000).map((noise, k) => noise + 5 * Math.sin(k / 50)) },
      (model, { y }) => {
        const x = model.variable('x', y.length);
        model.minimize(sumSquares(x.minus(y)).plus(norm(diff(diff(x)), 1).times(20)));
      },
    ),
    field(
      'logistics: two depots',
      { towns: gaussian(300, 2, 10), demand: uniform(300, 1, 5) },
      (model, { towns, demand }) => {
        const depots = model.variable('depots', [2, 2]);
        const trips = towns.map((town, k) => norm(depots.row(k % 2).minus(town)).times(demand[k]));
        model.constrain(depots.at(0, 0).minus(depots.at(1, 0)).ge(5));
        model.minimize(sum(trips));
      },
    ),
    field(
      'networks: fair rates',
      { links: routes, capacity: uniform(200, 1, 10) },
      (model, { links, capacity }) => {
        const rate = model.variable('rate', links.length / 3);
        const uses = sparse(
          links,
          links.map((_, k) => Math.floor(k / 3)),
          1,
          capacity.length,
          links.length / 3,
        );
        model.constrain(matmul(uses, rate).le(capacity));
        model.maximize(sum(sqrt(rate)));
      },
    ),
    field(
      'economics: bargaining',
      { utility: tabulate(16, () => uniform(40, 0, 1)) },
      (model, { utility }) => {
        const share = model.variable('share', [16, 40], { lb: 0 });
        model.constrain(
          matmul(
            tabulate(16, () => 1),
            share,
          ).le(1),
        );
        model.maximize(geoMean(utility.map((values, k) => dot(values, share.row(k)))));
      },
    ),
    field(
      'antennas: side lobes',
      { real: gaussian(200, 30), imaginary: gaussian(200, 30), beam: normal(30) },
      (model, { real, imaginary, beam }) => {
        const w = model.variable('w', beam.length);
        model.constrain(dot(beam, w).eq(1));
        model.minimize(max(rowNorms(columns([matmul(real, w), matmul(imaginary, w)]))));
      },
    ),
    field(
      'operations: order sizes',
      { setup: uniform(1000, 1, 9), holding: uniform(1000, 0.1, 1), usual: uniform(1000, 1, 4) },
      (model, { setup, holding, usual }) => {
        const size = model.variable('size', setup.length);
        model.constrain(sum(size).le(2500));
        model.constrain(abs(size.minus(usual)).le(1.5));
        model.minimize(dot(setup, inverse(size)).plus(dot(holding, size)));
      },
    ),
  ];
}
