import { type Matrix, sparse } from '../../index.js';
import { emitWarning } from '../../support/warning.js';
import { roundedFactor } from '../../math/roundedFactor.js';
import { areMirrorImages } from '../../support/rounding.js';
import { apply, isExpression, shaped, toExpression } from '../apply.js';
import { asVector, constant, literal } from '../constant.js';
import { Data, readData, type Triplets, type Values } from '../Data.js';
import { describe } from '../describe.js';
import { modelError } from '../errors.js';
import type { Expression, Operand } from '../Expression.js';
import type { Bounded } from '../Operation.js';
import { SCALAR, type ScalarShape, shapeInWords } from '../shape.js';
import { CONVEX, NONNEGATIVE, NOT_MONOTONE } from '../traits.js';
import { matmul } from './matmul.js';
import { stack } from './stack.js';

/** Q = R'R, up to the rounding of Q. Both are sparse. */
interface Factored {
  readonly Q: Data;
  readonly R: Data;
  /** Due only where R is used: of a Q that goes to H, the solver warns. */
  readonly warning?: string;
}

const QUAD_FORM: Bounded<Factored> = {
  name: 'quadForm',
  format: ([e], { detail }) => `quadForm(${e}, ${describe(literal(detail.Q))})`,
  curvature: CONVEX,
  advice: 'quadForm takes an affine operand only',
  sign: () => NONNEGATIVE,
  monotonicity: () => NOT_MONOTONE,
  value([e], { detail }) {
    const { i, j, v } = detail.Q.triplets as Triplets;
    return [v.reduce((total, q, k) => total + e[i[k]] * q * e[j[k]], 0)];
  },
  bound({ operands: [e], detail }, limit, form) {
    if (detail.warning) emitWarning('CONEPROG_ROUNDED_H', detail.warning);
    form.squaresAtMost(matmul(literal(detail.R), e), limit, constant(1), 1);
  },
  quadratic: ({ detail }) => detail.Q,
};

/** e'Qe, for a vector e and a constant Q that is symmetric and positive semidefinite. Convex. */
export function quadForm(vector: Operand, matrix: Matrix): Expression<ScalarShape> {
  const given = asVector(toExpression(vector, 'quadForm'));
  const e = given.shape.length === 0 ? stack([given]) : given;
  const what = `the Q of quadForm(${describe(given)}, Q)`;
  if (isExpression(matrix)) {
    throw modelError(
      `${what} must be plain numbers. For a parameter R, with Q = R'R, use sumSquares(matmul(R, e))`,
    );
  }
  const data = readData(matrix, what);
  const [rows = 1, cols = 1] = data.shape;
  if (e.shape.length !== 1 || rows !== e.size || cols !== e.size) {
    throw modelError(
      `quadForm needs a vector of n and an n×n matrix, but ${shaped(given)} and Q is ${shapeInWords(data.shape)}`,
    );
  }
  const Q = symmetrised(data, rows, what);
  return apply(QUAD_FORM, [e], SCALAR, { Q, ...factor(Q, rows, what) });
}

function symmetrised(data: Data, n: number, what: string): Data {
  const { i, j, v } = data.triplets ?? nonzerosOf(data.values, n);
  const diagonal = new Float64Array(n);
  for (let k = 0; k < v.length; k++) if (i[k] === j[k]) diagonal[i[k]] = v[k];
  const halves = v.map((q) => q / 2);
  const combined = (mirrored: number[]): Triplets =>
    sparse(i.concat(j), j.concat(i), halves.concat(mirrored), n, n).toJSON();

  const mean = combined(halves);
  const skew = combined(halves.map((half) => -half));
  const meanAt = new Map(skew.v.map((_, k) => [skew.i[k] * n + skew.j[k], 0]));
  mean.v.forEach((q, k) => {
    const place = mean.i[k] * n + mean.j[k];
    if (meanAt.has(place)) meanAt.set(place, q);
  });
  const fault = skew.v.findIndex((q, k) => {
    const [row, col] = [skew.i[k], skew.j[k]];
    const middle = meanAt.get(row * n + col) ?? 0;
    return !areMirrorImages(
      middle + q,
      middle - q,
      Math.sqrt(Math.abs(diagonal[row] * diagonal[col])),
    );
  });
  if (fault < 0) return new Data([n, n], null, mean);
  const [row, col] = [skew.i[fault], skew.j[fault]];
  throw modelError(
    `Entries [${row},${col}] and [${col},${row}] of ${what} differ. It must be symmetric, with both triangles`,
  );
}

function nonzerosOf(values: Values, n: number): Triplets {
  const [i, j, v]: number[][] = [[], [], []];
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) continue;
    i.push(Math.floor(k / n));
    j.push(k % n);
    v.push(values[k]);
  }
  return { i, j, v };
}

function factor(Q: Data, n: number, what: string): Omit<Factored, 'Q'> {
  const { start, index, value } = Q.compressed('rows');
  const { R, fault, warning } = roundedFactor({ start, column: index, value });
  if (R === null) {
    throw modelError(
      `Row ${fault} shows that ${what} is not positive semidefinite, so the form is not convex. ` +
        'For a concave form, write quadForm(e, −Q).negated()',
    );
  }
  const rank = R.start.length - 1;
  const i: number[] = [];
  for (let row = 0; row < rank; row++) while (i.length < R.start[row + 1]) i.push(row);
  const [j, v] = [R.column, R.value].map((list) => Array.from(list.subarray(0, i.length)));
  return {
    R: new Data([rank, n], null, { i, j, v }),
    warning: warning && `In a cone, ${what} ${warning}`,
  };
}
