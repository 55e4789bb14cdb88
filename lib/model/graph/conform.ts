// Lines operands up: by axis where both have axes, and otherwise by position.
import type { AxisLabels } from '../shapes/AxisLabels.js';
import { Data } from '../shapes/Data.js';
import { type Dimensions, dimensionsOf, SCALAR, vectorOf } from '../shapes/Dimensions.js';
import { modelError, show } from '../shapes/errors.js';
import { areVectorAndLine, isFlat, sameShape, strideOf } from '../shapes/shape.js';
import { apply } from './apply.js';
import { describe, shaped } from './describe.js';
import { isLiteral, literal } from './literal.js';
import type { Applicable, Node } from './Node.js';
import { HAS_INFINITY } from './traits.js';
import { reshaped, step, view } from './view.js';

/** A matrix with one row or column and no axes as a vector, and anything else as it is. */
export function asVector(e: Node): Node {
  if (e.dims.rank !== 2 || e.dims.hasAxes || !isFlat(e.shape)) return e;
  const dims = vectorOf(e.size);
  if (!isLiteral(e)) return reshaped(e, dims, null);
  return literal(new Data(dims.shape, e.detail.values), dims, (e.traits & HAS_INFINITY) !== 0);
}

const literalAsVector = (e: Node): Node => (isLiteral(e) ? asVector(e) : e);

/** Two operands, each of which is a scalar or has the entries of `commonDimensions` in their order. */
export function conform(a: Node, b: Node, user: string): [Node, Node] {
  if (a.isScalar || b.isScalar || a.dims === b.dims) return [a, b];
  if (a.dims.hasAxes && b.dims.hasAxes) {
    const dims = unionOf(a.dims, b.dims).checked(`The result of ${user}`);
    return [spreadOver(a, dims, user, b), spreadOver(b, dims, user, a)];
  }
  if (sameShape(a.shape, b.shape)) return [a, b];
  const [first, second] = [literalAsVector(a), literalAsVector(b)];
  if (sameShape(first.shape, second.shape) || areVectorAndLine(a.shape, b.shape)) {
    return [first, second];
  }
  const spread =
    a.dims.hasAxes || b.dims.hasAxes
      ? '. To spread over axes, both need them: write axis.of(data), or e.withAxes(axis)'
      : '. To use a vector in every row, write repeat(v, rows); in every column, repeat(v, cols).transposed()';
  const advice = [
    user === 'times' ? '. For a matrix product, use matmul' : '',
    a.dims.rank === b.dims.rank ? '' : spread,
  ].join('');
  throw modelError(
    `${user} needs equal shapes or a scalar, but ${shaped(a)} and ${shaped(b)}${advice}`,
  );
}

/** Of two operands that conform. */
export function commonDimensions(a: Node, b: Node): Dimensions {
  return a.isScalar || (b.dims.hasAxes && !a.dims.hasAxes) ? b.dims : a.dims;
}

/** Applies a function of two operands that works entry by entry. */
export function applyToPairs(operation: Applicable<undefined>, a: Node, b: Node): Node {
  const operands = conform(a, b, operation.name);
  return apply(operation, operands, commonDimensions(operands[0], operands[1]), undefined);
}

/** In the order of the one that has all the axes, or else with those of `a` first. */
function unionOf(a: Dimensions, b: Dimensions): Dimensions {
  const added = b.axes.filter((axis) => a.find(axis) < 0);
  if (added.length === 0) return a;
  return added.length + a.rank === b.rank ? b : dimensionsOf([...a.axes, ...added]);
}

/** `e` on the axes of `dims`, which has all of its own. A message calls those axes `other`'s. */
export function spreadOver(e: Node, dims: Dimensions, user: string, other: Node | string): Node {
  const steps = dims.axes.map((axis) => {
    const d = e.dims.find(axis);
    if (d < 0) return step(axis, 0);
    return step(axis, strideOf(e.shape, d), positionsIn(e, e.axes[d], axis, user, other));
  });
  const isAsItIs = steps.every(
    ({ indices }, d) => indices === null && e.axes.at(d)?.name === dims.axes[d].name,
  );
  return isAsItIs ? e : view(e, steps, null, 0, dims);
}

/** Where each label of `wanted` lies on e's axis `own`, or null if the order is the same. */
export function positionsIn(
  e: Node,
  own: AxisLabels,
  wanted: AxisLabels,
  user: string,
  other: Node | string,
): Int32Array | null {
  if (own.hasLabelsOf(wanted)) return null;
  const positions = Int32Array.from(wanted.labels, (label) => own.find(label));
  const missing = positions.indexOf(-1);
  if (missing < 0 && own.length === wanted.length) return positions;
  const names = [describe(e), typeof other === 'string' ? other : describe(other)];
  const [lacks, has] = missing < 0 ? names.toReversed() : names;
  const label = missing < 0 ? own.labels.find((l) => wanted.find(l) < 0) : wanted.labels[missing];
  throw modelError(
    `${user} lines its operands up by label, but on the axis ${own.name}, ${has} has ${show(label)} ` +
      `and ${lacks} has not. Select the same labels of both; to compare neighbours, use shift or diff`,
  );
}

/** `e` for each entry of `dims`, without adding to them. `what` names `e`, and `owner` has the dimensions. */
export function fitted(e: Node, dims: Dimensions, what: string, owner: string): Node {
  if (e.isScalar) return e;
  if (e.dims.hasAxes && dims.hasAxes) {
    if (unionOf(dims, e.dims) === dims) return spreadOver(e, dims, what, owner);
  } else if (sameShape(e.shape, dims.shape) || areVectorAndLine(e.shape, dims.shape)) {
    return e;
  }
  const advice =
    dims.hasAxes && !e.dims.hasAxes ? '. To spread it over axes, write axis.of(data)' : '';
  throw modelError(
    `${what} must be one number or ${dims.inWords()}, not ${e.dims.inWords()}${advice}`,
  );
}

/** Any number of operands, each as a scalar or with the entries of `dims` in their order. */
export function conformAll(list: Node[], user: string): { parts: Node[]; dims: Dimensions } {
  const widest =
    list.find((e) => e.dims.hasAxes) ??
    list.find((e) => !e.isScalar && !isLiteral(e)) ??
    list.find((e) => !e.isScalar);
  if (widest === undefined) return { parts: list, dims: SCALAR };
  let { dims } = widest;
  for (const e of list) dims = e.dims.hasAxes ? unionOf(dims, e.dims) : dims;
  dims.checked(`The result of ${user}`);
  const other = list.find((e) => e.dims === dims) ?? 'another part';
  const pattern = dims.hasAxes ? spreadOver(widest, dims, user, other) : widest;
  return { parts: list.map((e) => conform(pattern, e, user)[1]), dims };
}
