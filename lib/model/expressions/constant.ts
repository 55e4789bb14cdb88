import type { Matrix } from '../../index.js';
import { areIndexAndList } from '../../support/callbacks.js';
import { literal, readLiteral } from '../graph/literal.js';
import type { AxisLabels } from '../shapes/AxisLabels.js';
import { type Dimensions, readAxes } from '../shapes/Dimensions.js';
import { modelError, refuseOthers } from '../shapes/errors.js';
import { type LabelledData, readLabelled } from '../shapes/readLabelled.js';
import { Expression, isExpression, type ShapeOf, type ShapeOn } from './Expression.js';

/** An axis, or a list of axes. */
export type Axes = AxisLabels | readonly AxisLabels[];

/** Numbers on axes. They may be infinite, for use as a limit. */
export function constant<const A extends Axes>(data: LabelledData, axes: A): Expression<ShapeOn<A>>;
/**
 * Numbers as an expression, for where one has to come first: `constant(1).minus(x)`.
 * Everywhere else, plain numbers, vectors and matrices do.
 */
export function constant<T extends Matrix>(value: T): Expression<ShapeOf<T>>;
export function constant(value: unknown, ...others: unknown[]): Expression {
  if (others[0] === undefined || areIndexAndList(others))
    return new Expression(readLiteral(value, 'the constant'));
  refuseOthers(others.slice(1), 'constant', 'For several axes, pass one list');
  const dims = readAxes(others[0], 'the constant');
  return labelledConstant(value, dims, `the constant on [${dims.axes.join(', ')}]`);
}

/** @internal */
export function labelledConstant(data: unknown, dims: Dimensions, what: string): Expression<never> {
  if (isExpression(data))
    throw modelError(`Expected numbers as ${what}. To give an expression axes, use withAxes`);
  return new Expression(literal(readLabelled(data, dims, what), dims, true));
}
