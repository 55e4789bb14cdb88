// Selects entries by position.
import { type Dimensions, SCALAR, vectorOf } from '../shapes/Dimensions.js';
import { isList, modelError, refuseDetached, show } from '../shapes/errors.js';
import type { MatrixShape } from '../shapes/shape.js';
import { apply } from './apply.js';
import { describe, shaped } from './describe.js';
import type { Node } from './Node.js';
import { entryOfVariable, isVariable } from './variable.js';
import { selection, step, stepsOf, view } from './view.js';

// Loops make millions of these three, so each holds one number where a view holds several objects.
const AT = selection<number>(
  'at',
  ({ operands, detail }) => operands[0].dims.subscript(detail),
  ({ detail }) => detail,
);
const ROW = selection<number>(
  'row',
  ({ detail }) => `.row(${detail})`,
  ({ size, detail }, k) => detail * size + k,
);
const RUN = selection<number>(
  'slice',
  ({ size, detail }) => `.slice(${detail}, ${detail + size})`,
  ({ detail }, k) => detail + k,
);

/** Refuses an index that is not an integer from `least` up to but not including `end`. */
function checkIndex(e: Node, user: string, index: unknown, end: number, least = 0): number {
  if (Number.isInteger(index) && (index as number) >= least && (index as number) < end)
    return index as number;
  const range = end > least ? `an integer from ${least} to ${end - 1}` : 'an entry to point at';
  throw modelError(
    `The index ${show(index)} is out of range: ${shaped(e)}, so ${user} needs ${range}`,
  );
}

function lengthOf(e: Node, user: string): number {
  if (!e.isScalar) return e.shape[0] as number;
  throw modelError(`${user} needs a vector or a matrix, but ${shaped(e)}`);
}

export function matrixShape(e: Node, user: string): MatrixShape {
  if (e.shape.length === 2) return e.shape;
  throw modelError(`${user} needs a matrix, but ${shaped(e)}`);
}

/** Entry k of any shape, counted row after row. */
export function entryOf(e: Node, k: number): Node {
  if (e.isScalar) return e;
  return isVariable(e) ? entryOfVariable(e, k) : apply(AT, [e], SCALAR, k);
}

/** The entry at an index in each dimension. */
export function at(e: Node, indices: readonly unknown[]): Node {
  const shape: readonly number[] = e.shape;
  checkIndex(e, 'at', indices[0], lengthOf(e, 'at'));
  if (indices.length !== shape.length) {
    const calls = ['at(i)', 'at(i, j), or row(i) for a whole row'];
    throw modelError(
      `${shaped(e)}, so it takes ${calls[shape.length - 1] ?? 'an index for each dimension'}`,
    );
  }
  let entry = 0;
  for (let d = 0; d < shape.length; d++)
    entry = entry * shape[d] + checkIndex(e, 'at', indices[d], shape[d]);
  return entryOf(e, entry);
}

/** Every `by`-th index of dimension `d`, from `from` up to but not including `to`. */
export function slice(e: Node, d: 0 | 1, from: unknown, to: unknown, by: unknown = 1): Node {
  const user = d === 0 ? 'slice' : 'sliceColumns';
  const length = d === 0 ? lengthOf(e, user) : matrixShape(e, user)[1];
  const first = checkIndex(e, user, from, length + 1);
  const end = checkIndex(
    e,
    `the end of ${user}`,
    to === undefined ? length : to,
    length + 1,
    first,
  );
  if (typeof by !== 'number' || !Number.isInteger(by) || by < 1) {
    throw modelError(
      `The step of ${user} must be an integer ≥ 1, not ${show(by)}. For any other order, use pick`,
    );
  }
  const count = Math.ceil((end - first) / by);
  if (e.dims.rank === 1 && !e.dims.hasAxes && by === 1)
    return apply(RUN, [e], vectorOf(count), first);
  const steps = stepsOf(e);
  const { stride } = steps[d];
  const places = (): number[] => Array.from({ length: count }, (_, k) => first + k * by);
  steps[d] = step(e.axes.at(d)?.part(places()) ?? count, stride * Math.min(by, length));
  return view(e, steps, `.${user}(${first}, ${end}${by === 1 ? '' : `, ${by}`})`, first * stride);
}

export function pick(e: Node, indices: unknown): Node {
  const length = lengthOf(e, 'pick');
  if (!isList(indices))
    throw modelError(`${describe(e)}.pick needs a list of indices, not ${show(indices)}`);
  refuseDetached(indices, 'the indices of pick');
  const checked = new Int32Array(indices.length);
  for (let k = 0; k < checked.length; k++) checked[k] = checkIndex(e, 'pick', indices[k], length);
  const steps = stepsOf(e);
  e.dims.replaced(0, checked.length).checked('The result of pick');
  steps[0] = step(checked.length, steps[0].stride, checked);
  return view(e, steps, '.pick(…)');
}

export function row(e: Node, i: unknown): Node {
  const [rows, cols] = matrixShape(e, 'row');
  const dims: Dimensions = e.dims.hasAxes ? e.dims.replaced(0) : vectorOf(cols);
  return apply(ROW, [e], dims, checkIndex(e, 'row', i, rows));
}

export function column(e: Node, j: unknown): Node {
  const index = checkIndex(e, 'column', j, matrixShape(e, 'column')[1]);
  return view(e, stepsOf(e).slice(0, 1), `.column(${index})`, index);
}

/** With its dimensions in the opposite order. */
export const transposed = (e: Node): Node =>
  e.dims.rank < 2 ? e : view(e, stepsOf(e).reverse(), "'");
