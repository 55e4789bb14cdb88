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
import {
  Expression,
  isExpression,
  type Operand,
  type Reduced,
  type ShapeOf,
  toNode,
} from '../expressions/Expression.js';
import { type Along, readReduction } from '../graph/along.js';
import { apply } from '../graph/apply.js';
import { asVector, positionsIn } from '../graph/conform.js';
import { describe, shaped } from '../graph/describe.js';
import { isLiteral, literal, number } from '../graph/literal.js';
import type { Bounded, Node } from '../graph/Node.js';
import { stacked } from '../graph/stack.js';
import { CONVEX, NONNEGATIVE, NOT_MONOTONE } from '../graph/traits.js';
import { reshaped } from '../graph/view.js';
import { Data, type Triplets, type Values, tripletsOf } from '../shapes/Data.js';
import { Dimensions, dimensionsOf } from '../shapes/Dimensions.js';
import { modelError } from '../shapes/errors.js';
import { runs } from '../shapes/numbers.js';
import { readSparse } from '../shapes/readData.js';
import { isKeyed, type Keyed, readLabelled } from '../shapes/readLabelled.js';
import type { Label, MatrixShape, ScalarShape } from '../shapes/shape.js';
import { product } from './matmul.js';

/** A semidefinite Q. Only a cone needs its factor, which takes several times as long as the test. */
interface QuadraticForm {
  readonly Q: Data;
  readonly rows: FlatMatrix;
  /** What messages call it. */
  readonly what: string;
  /** What it works along, in a formula. */
  readonly text: string;
  factor?: SemidefiniteFactor;
}

const QUAD_FORM: Bounded<QuadraticForm> = {
  name: 'quadForm',
  format: ([e], { detail }) => `quadForm(${e}, [${detail.Q.shape.join('×')} matrix]${detail.text})`,
  curvature: CONVEX,
  advice: 'quadForm takes an affine operand only',
  sign: () => NONNEGATIVE,
  monotonicity: NOT_MONOTONE,
  value([e], { detail, size }) {
    const { i, j, v } = detail.Q.triplets as Triplets;
    return runs(e, size, (x) => {
      let sum = 0;
      for (let k = 0; k < v.length; k++) sum += x[i[k]] * v[k] * x[j[k]];
      return sum;
    });
  },
  bound({ operands: [e], detail, size }, limit, form) {
    const { R, fault, warning } = (detail.factor ??= semidefiniteFactor(detail.rows, {
      mayRound: true,
    }));
    if (R === null) throw notSemidefinite(fault, e, detail.what);
    // Of a Q that goes to H, the solver warns.
    if (warning) emitWarning('CONEPROG_ROUNDED_H', `In a cone, ${detail.what} ${warning}`);
    const { i, j, v } = tripletsOf(R);
    const transposedRoot = literal(new Data([R.cols, R.rows], null, { i: j, j: i, v }));
    const rows = reshaped(e, dimensionsOf([size, R.cols]), null);
    form.squaresAtMost(product(rows, transposedRoot), limit, number(1), size);
  },
  quadratic: ({ detail }) => detail.Q,
};

/** A matrix; or for a vector on an axis, a record or `Map` of rows by label, or a constant on two axes. */
type Square = Matrix | Keyed | Expression;

/** e'Qe for each vector that lies along an axis, or in a row or column. Convex. */
export function quadForm<T extends Operand, const A extends Along>(
  e: T,
  Q: Square,
  along: A,
): Expression<Reduced<ShapeOf<T>, A>>;
/** e'Qe, for a vector e and a constant Q that is symmetric and positive semidefinite. Convex. */
export function quadForm(e: Operand, Q: Square): Expression<ScalarShape>;
export function quadForm(vector: Operand, matrix: unknown, ...others: unknown[]): Expression {
  const given = toNode(vector, 'quadForm');
  const { operand, dims, text } = readReduction(given, others, 'quadForm');
  const e = dims.rank > 0 ? operand : given.isScalar ? stacked([given]) : asVector(given);
  const what = `the Q of quadForm(${describe(given)}, Q)`;
  const Q = readMatrix(matrix, e, what);
  if (e.dims.rank !== dims.rank + 1 || Q.rows !== e.shape.at(-1) || Q.cols !== Q.rows) {
    const advice =
      e.dims.rank > dims.rank + 1
        ? '. For each vector along an axis, write quadForm(e, Q, axis)'
        : '';
    throw modelError(
      `quadForm needs a vector of n and an n×n matrix, but ${shaped(given)} and Q is a ${Q.rows}×${Q.cols} matrix${advice}`,
    );
  }
  const place = (i: number, j: number): string => `[${labelAt(e, i)},${labelAt(e, j)}]`;
  const rows = symmetricRows(Q, what, (i, j) =>
    modelError(
      `Entries ${place(i, j)} and ${place(j, i)} of ${what} differ. It must be symmetric, with both triangles`,
    ),
  );
  const fault = isPositiveDiagonal(rows) ? null : wrongCurvature(rows, 'min');
  if (fault !== null) throw notSemidefinite(fault, e, what);
  return new Expression(apply(QUAD_FORM, [e], dims, { Q: asData(rows, Q), rows, what, text }));
}

const labelAt = ({ axes }: Node, k: number): Label => axes.at(-1)?.labels[k] ?? k;

/** In the order of the labels on e's last axis. */
function readMatrix(matrix: unknown, e: Node, what: string): SparseMatrix {
  const axis = e.axes.at(-1);
  if (isExpression(matrix)) {
    const Q = matrix.node;
    if (!isLiteral(Q) || Q.dims.rank !== 2) {
      throw modelError(
        `${what} must be plain numbers. For a parameter R, with Q = R'R, use sumSquares(matmul(R, e))`,
      );
    }
    const orders = axis ? Q.axes.map((own) => positionsIn(Q, own, axis, 'quadForm', e)) : [];
    return readSparse(inRows(Q.detail.values, Q.shape as MatrixShape, orders), what);
  }
  if (axis === undefined || !isKeyed(matrix)) return readSparse(matrix, what);
  const { values, shape } = readLabelled(matrix, new Dimensions([axis, axis]), what);
  return readSparse(inRows(values, shape as MatrixShape, []), what);
}

function inRows(
  values: Values,
  [rows, cols]: MatrixShape,
  [down, across]: (Int32Array | null)[],
): Float64Array[] {
  return Array.from({ length: rows }, (_, i) =>
    new Float64Array(cols).map((_, j) => values[(down?.[i] ?? i) * cols + (across?.[j] ?? j)]),
  );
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

function notSemidefinite(row: number, e: Node, what: string): Error {
  return modelError(
    `Row ${labelAt(e, row)} shows that ${what} is not positive semidefinite, so the form is not convex. ` +
      'For a concave form, write quadForm(e, −Q).negated()',
  );
}
