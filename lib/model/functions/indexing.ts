// The methods that select or rearrange entries.
import { apply, shaped } from '../apply.js';
import { describe } from '../describe.js';
import { modelError, refuseDetached, show } from '../errors.js';
import type { Expression } from '../Expression.js';
import type { Linear, Node } from '../Operation.js';
import {
  SCALAR,
  type ScalarShape,
  type Shape,
  subscript,
  type VectorShape,
  vectorShape,
} from '../shape.js';
import { INCREASING } from '../traits.js';
import { entryOfVariable, isVariable } from '../Variable.js';

/** An operation whose entry k is entry `source(node, k)` of its operand. */
function selection<Detail>(
  name: string,
  suffix: (node: Node<Detail>) => string,
  source: (node: Node<Detail>, k: number) => number,
): Linear<Detail> {
  return {
    name,
    precedence: 3,
    format: ([e], node) => e + suffix(node),
    sign: (operands) => operands[0].sign,
    monotonicity: () => INCREASING,
    expand: (node, k, weight, terms) => terms.add(node.operands[0], source(node, k), weight),
  };
}

/** The entries in a row of a matrix, or 1 for a vector. */
const widthOf = ({ shape }: Expression): number => shape[1] ?? 1;

const AT = selection<number>(
  'at',
  ({ operands, detail }) => subscript(operands[0].shape, detail),
  ({ detail }) => detail,
);
const SLICE = selection<number>(
  'slice',
  ({ shape, detail }) => `.slice(${detail}, ${detail + (shape[0] as number)})`,
  (node, k) => node.detail * widthOf(node) + k,
);
const PICK: Linear<Int32Array> = {
  ...selection<Int32Array>(
    'pick',
    () => '.pick(…)',
    (node, k) => node.detail[Math.floor(k / widthOf(node))] * widthOf(node) + (k % widthOf(node)),
  ),
  rereads: () => true,
};
const ROW = selection<number>(
  'row',
  ({ detail }) => `.row(${detail})`,
  ({ operands, detail }, k) => detail * widthOf(operands[0]) + k,
);
const COLUMN = selection<number>(
  'column',
  ({ detail }) => `.column(${detail})`,
  ({ operands, detail }, k) => k * widthOf(operands[0]) + detail,
);
const TRANSPOSED = selection<undefined>(
  'transposed',
  () => "'",
  (node, k) => (k % widthOf(node)) * widthOf(node.operands[0]) + Math.floor(k / widthOf(node)),
);

/** Refuses an index that is not an integer from `least` up to but not including `end`. */
function checkIndex(e: Expression, user: string, index: unknown, end: number, least = 0): void {
  if (Number.isInteger(index) && (index as number) >= least && (index as number) < end) return;
  const range = end > least ? `an integer from ${least} to ${end - 1}` : 'an entry to point at';
  throw modelError(
    `The index ${show(index)} is out of range: ${shaped(e)}, so ${user} needs ${range}`,
  );
}

function lengthOf(e: Expression, user: string): number {
  if (e.shape.length > 0) return e.shape[0] as number;
  throw modelError(`${user} needs a vector or a matrix, but ${shaped(e)}`);
}

function matrixShape(e: Expression, user: string): readonly [number, number] {
  if (e.shape.length === 2) return e.shape;
  throw modelError(`${user} needs a matrix, but ${shaped(e)}`);
}

const withLength = ({ shape }: Expression, length: number): Shape =>
  shape.length === 2 ? [length, shape[1]] : [length];

export function at(e: Expression, i: number, j?: number): Expression<ScalarShape> {
  checkIndex(e, 'at', i, lengthOf(e, 'at'));
  if ((j === undefined) !== (e.shape.length === 1)) {
    const call = j === undefined ? 'at(i, j), or row(i) for a whole row' : 'at(i)';
    throw modelError(`${shaped(e)}, so it takes ${call}`);
  }
  if (j === undefined) return entryOf(e, i);
  checkIndex(e, 'at', j, widthOf(e));
  return entryOf(e, i * widthOf(e) + j);
}

export function slice(e: Expression, from: number, to?: number): Expression {
  const length = lengthOf(e, 'slice');
  const end = to === undefined ? length : to;
  checkIndex(e, 'slice', from, length + 1);
  checkIndex(e, 'the end of slice', end, length + 1, from);
  return apply(SLICE, [e], withLength(e, end - from), from);
}

export function pick(e: Expression, indices: ArrayLike<number>): Expression {
  const length = lengthOf(e, 'pick');
  if (!Array.isArray(indices) && !ArrayBuffer.isView(indices)) {
    throw modelError(`${describe(e)}.pick needs a list of indices, not ${show(indices)}`);
  }
  refuseDetached(indices, 'the indices of pick');
  for (let k = 0; k < indices.length; k++) checkIndex(e, 'pick', indices[k], length);
  return apply(PICK, [e], withLength(e, indices.length), new Int32Array(indices));
}

export function row(e: Expression, i: number): Expression<VectorShape> {
  const [rows, cols] = matrixShape(e, 'row');
  checkIndex(e, 'row', i, rows);
  return apply(ROW, [e], vectorShape(cols), i);
}

export function column(e: Expression, j: number): Expression<VectorShape> {
  const [rows, cols] = matrixShape(e, 'column');
  checkIndex(e, 'column', j, cols);
  return apply(COLUMN, [e], vectorShape(rows), j);
}

export function transposed(e: Expression): Expression {
  return e.shape.length === 2 ? apply(TRANSPOSED, [e], [e.shape[1], e.shape[0]], undefined) : e;
}

/** Entry k of any shape, counted row after row. */
export function entryOf(e: Expression, k: number): Expression<ScalarShape> {
  if (e.shape.length === 0) return e as Expression<ScalarShape>;
  return isVariable(e) ? entryOfVariable(e, k) : apply(AT, [e], SCALAR, k);
}
