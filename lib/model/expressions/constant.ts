import type { Matrix } from '../../index.js';
import { areIndexAndList } from '../../support/callbacks.js';
import { literal, readLiteral } from '../graph/literal.js';
import { AxisLabels } from '../shapes/AxisLabels.js';
import { type Dimensions, readAxes } from '../shapes/Dimensions.js';
import { checkFields, modelError, refuseOthers } from '../shapes/errors.js';
import {
  type DataSettings,
  type LabelledData,
  readDataSettings,
  readLabelled,
} from '../shapes/readLabelled.js';
import {
  Expression,
  isExpression,
  type LabelsOn,
  type ShapeOf,
  type ShapeOn,
} from './Expression.js';

/** An axis, or a list of axes. */
export type Axes = AxisLabels | readonly AxisLabels[];

/** Numbers on axes. They may be infinite, for use as a limit. */
export function constant<const A extends Axes>(
  data: LabelledData<LabelsOn<A>>,
  axes: A,
  settings?: DataSettings,
): Expression<ShapeOn<A>>;
/**
 * Numbers as an expression, for where one has to come first: `constant(1).minus(x)`.
 * Everywhere else, plain numbers, vectors and matrices do.
 */
export function constant<T extends Matrix>(value: T): Expression<ShapeOf<T>>;
export function constant(value: unknown, ...others: unknown[]): Expression {
  if (others[0] === undefined || areIndexAndList(others))
    return new Expression(readLiteral(value, 'the constant'));
  refuseOthers(
    others.slice(others[1] instanceof AxisLabels ? 1 : 2),
    'constant',
    'For several axes, pass one list',
  );
  const dims = readAxes(others[0], 'the constant');
  return labelledConstant(value, dims, `the constant on [${dims.axes.join(', ')}]`, others[1]);
}

/** @internal */
export function labelledConstant(
  data: unknown,
  dims: Dimensions,
  what: string,
  given: unknown = {},
): Expression<never> {
  if (isExpression(data))
    throw modelError(`Expected numbers as ${what}. To give an expression axes, use withAxes`);
  checkFields(given, ['value', 'missing'], `The reading of ${what}`);
  const settings = readDataSettings(given as Record<string, unknown>, what);
  return new Expression(literal(readLabelled(data, dims, what, settings), dims, true));
}
