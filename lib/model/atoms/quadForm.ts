import type { Matrix, SparseMatrix } from '../../index.js';
import type { FlatMatrix } from '../../input/FlatProblem.js';
import { symmetricRows } from '../../input/quadratic.js';
import {
  isPositiveDiagonal,
  semidefiniteFactor,
  type SemidefiniteFactor,
} from '../../solve/semidefiniteFactor.js';
import { wrongCurvature } from '../../solve/wrongCurvature.js';
import { emitWarning } from '../../support/warning.js';
import { Expression, isExpression, lastOperand, type Operand } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { asVector } from '../graph/conform.js';
import { describe, shaped } from '../graph/describe.js';
import { literal, number } from '../graph/literal.js';
import type { Bounded, Node } from '../graph/Node.js';
import { stacked } from '../graph/stack.js';
import { CONVEX, NONNEGATIVE, NOT_MONOTONE } from '../graph/traits.js';
import { Data, type Triplets, tripletsOf } from '../shapes/Data.js';
import { Dimensions, SCALAR } from '../shapes/Dimensions.js';
import { isList, modelError, type NothingMore } from '../shapes/errors.js';
import { isMatrixObject, readSparse } from '../shapes/readData.js';
import { type Keyed, readLabelled } from '../shapes/readLabelled.js';
import type { ScalarShape } from '../shapes/shape.js';
import { product } from './matmul.js';

/** A semidefinite Q. Only a cone needs its factor, which takes several times as long as the test. */
interface QuadraticForm {
  readonly Q: Data;
  readonly rows: FlatMatrix;
  /** What messages call it. */
  readonly what: string;
  factor?: SemidefiniteFactor;
}

const QUAD_FORM: Bounded<QuadraticForm> = {
  name: 'quadForm',
  format: ([e], { detail }) => `quadForm(${e}, [${detail.Q.shape.join('×')} matrix])`,
  curvature: CONVEX,
  advice: 'quadForm takes an affine operand only',
  sign: () => NONNEGATIVE,
  monotonicity: NOT_MONOTONE,
  value([e], { detail }) {
    const { i, j, v } = detail.Q.triplets as Triplets;
    let sum = 0;
    for (let k = 0; k < v.length; k++) sum += e[i[k]] * v[k] * e[j[k]];
    return [sum];
  },
  bound({ operands: [e], detail }, limit, form) {
    const { R, fault, warning } = (detail.factor ??= semidefiniteFactor(detail.rows, {
      mayRound: true,
    }));
    if (R === null) throw notSemidefinite(fault, e, detail.what);
    // Of a Q that goes to H, the solver warns.
    if (warning) emitWarning('CONEPROG_ROUNDED_H', `In a cone, ${detail.what} ${warning}`);
    const root = literal(new Data([R.rows, R.cols], null, tripletsOf(R)));
    form.squaresAtMost(product(root, e), limit, number(1), 1);
  },
  quadratic: ({ detail }) => detail.Q,
};

/**
 * e'Qe, for a vector e and a constant Q that is symmetric and positive semidefinite. Convex.
 * Where e has an axis, Q may be a record or `Map` of rows, each keyed by label too.
 */
export function quadForm(
  vector: Operand,
  matrix: Matrix | Keyed,
  ...others: NothingMore
): Expression<ScalarShape> {
  const given = asVector(lastOperand(vector, others, 'quadForm'));
  const e = given.isScalar ? stacked([given]) : given;
  const what = `the Q of quadForm(${describe(given)}, Q)`;
  const Q = readMatrix(matrix, e, what);
  if (e.dims.rank !== 1 || Q.rows !== e.size || Q.cols !== e.size) {
    throw modelError(
      `quadForm needs a vector of n and an n×n matrix, but ${shaped(given)} and Q is a ${Q.rows}×${Q.cols} matrix`,
    );
  }
  const place = (i: number, j: number): string =>
    `[${[i, j].map((k) => e.dims.labelsOf(k)[0]).join()}]`;
  const rows = symmetricRows(Q, what, (i, j) =>
    modelError(
      `Entries ${place(i, j)} and ${place(j, i)} of ${what} differ. It must be symmetric, with both triangles`,
    ),
  );
  const fault = isPositiveDiagonal(rows) ? null : wrongCurvature(rows, 'min');
  if (fault !== null) throw notSemidefinite(fault, e, what);
  return new Expression(apply(QUAD_FORM, [e], SCALAR, { Q: asData(rows, Q), rows, what }));
}

function readMatrix(matrix: unknown, { axes }: Node, what: string): SparseMatrix {
  if (isExpression(matrix)) {
    throw modelError(
      `${what} must be plain numbers. For a parameter R, with Q = R'R, use sumSquares(matmul(R, e))`,
    );
  }
  const isObject = typeof matrix === 'object' && matrix !== null;
  if (axes.length === 1 && isObject && !isList(matrix) && !isMatrixObject(matrix)) {
    const { values } = readLabelled(matrix, new Dimensions([axes[0], axes[0]]), what);
    const n = axes[0].length;
    return readSparse(
      Array.from({ length: n }, (_, i) => values.slice(i * n, (i + 1) * n)),
      what,
    );
  }
  return readSparse(matrix, what);
}

/** `rows` is `given`, made symmetric. Mostly it was so already, and shares its arrays. */
function asData({ start, column, value }: FlatMatrix, given: SparseMatrix): Data {
  const n = given.rows;
  const own = tripletsOf(given);
  if (own.v.buffer === value.buffer && own.v.byteOffset === value.byteOffset)
    return new Data([n, n], null, own);
  const i = new Int32Array(value.length);
  for (let row = 0; row < n; row++) i.fill(row, start[row], start[row + 1]);
  return new Data([n, n], null, { i, j: column, v: value });
}

function notSemidefinite(row: number, { dims }: Node, what: string): Error {
  return modelError(
    `Row ${dims.labelsOf(row)[0]} shows that ${what} is not positive semidefinite, so the form is not convex. ` +
      'For a concave form, write quadForm(e, −Q).negated()',
  );
}
