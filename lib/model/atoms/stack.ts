import {
  Expression,
  type Operand,
  type ShapeOf,
  type ShapeOn,
  toNodes,
} from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { conformAll } from '../graph/conform.js';
import type { Node } from '../graph/Node.js';
import { stacked } from '../graph/stack.js';
import { AxisLabels } from '../shapes/AxisLabels.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { modelError, refuseOthers, show } from '../shapes/errors.js';
import type { ScalarShape, Shape, VectorShape } from '../shapes/shape.js';
import { COLUMNS } from './columns.js';

type Widest<T> = Exclude<ShapeOf<T>, ScalarShape>;
type Extended<T, A> = [Widest<T>] extends [never]
  ? ShapeOn<A>
  : Extract<readonly [...Widest<T>, ...ShapeOn<A>], Shape>;

/** The parts along a new axis, one for each of its labels. They line up as the terms of a sum do. */
export function stack<T extends Operand, A extends AxisLabels>(
  parts: readonly T[],
  axis: A,
): Expression<Extended<T, A>>;
/** One vector with the entries of the given scalars and vectors, in order. */
export function stack(parts: readonly Operand[]): Expression<VectorShape>;
export function stack(parts: unknown, ...others: unknown[]): Expression {
  if (!Array.isArray(parts)) {
    throw modelError(`stack needs a list, as in stack([x, y]), not ${show(parts)}`);
  }
  const [axis] = others;
  const isOnAxis = axis instanceof AxisLabels;
  refuseOthers(isOnAxis ? others.slice(1) : others, 'stack', 'Pass one list: stack([x, y])');
  const list = toNodes(parts, 'stack');
  return new Expression(isOnAxis ? alongNewAxis(list, axis as AxisLabels) : stacked(list));
}

function alongNewAxis(list: Node[], axis: AxisLabels): Node {
  if (list.length !== axis.length) {
    throw modelError(
      `stack needs a part for each of the ${axis.length} labels of ${axis.name}, but got ${list.length}`,
    );
  }
  const { parts, dims } = conformAll(list, 'stack');
  if (dims.rank > 0 && !dims.hasAxes) {
    throw modelError(
      `stack along ${axis.name} needs scalars or parts with axes, not ${dims.inWords()}. Give it some with withAxes`,
    );
  }
  const all = dimensionsOf([...dims.axes, axis]).checked('The result of stack');
  return apply(COLUMNS, parts, all, axis.name);
}
