// Selects and moves entries along axes.
import { AxisLabels } from '../shapes/AxisLabels.js';
import { readAxes } from '../shapes/Dimensions.js';
import { isList, modelError, show } from '../shapes/errors.js';
import { sameShape, strideOf } from '../shapes/shape.js';
import { alongInWords, dimensionOf } from './along.js';
import { apply } from './apply.js';
import { asVector, fitted } from './conform.js';
import { describe, shaped } from './describe.js';
import { entryOf } from './indexing.js';
import type { Linear, Node } from './Node.js';
import { commonSign } from './signs.js';
import { INCREASING } from './traits.js';
import { reshaped, step, stepsOf, view } from './view.js';

/** The entry at a label on each axis. */
export function atLabels(e: Node, labels: readonly unknown[]): Node {
  const { axes } = e;
  if (labels.length !== axes.length) {
    throw modelError(
      `${shaped(e)}, so at takes a label for each of its axes, in that order. For a part, use select`,
    );
  }
  const where = (): string => `${describe(e)}.at(${labels.map(show).join(', ')})`;
  let entry = 0;
  axes.forEach((axis, d) => (entry = entry * axis.length + axis.positionOf(labels[d], where)));
  return entryOf(e, entry);
}

export function readAxis(given: unknown, user: string): AxisLabels {
  if (given instanceof AxisLabels) return given as AxisLabels;
  throw modelError(`${user} needs an axis, made by axis(name, labels), not ${show(given)}`);
}

/** `chosen` is a label, a list of them, or a test for them. */
export function select(e: Node, given: unknown, chosen: unknown): Node {
  const d = dimensionOf(e, readAxis(given, 'select'), 'select');
  const axis = e.axes[d];
  const where = (): string => `${describe(e)}.select`;
  const steps = stepsOf(e);
  const { stride } = steps[d];
  const labels = labelsChosen(axis, chosen);
  if (labels === null) {
    const suffix = `.select(${axis.name}, ${show(chosen)})`;
    return view(e, steps.toSpliced(d, 1), suffix, stride * axis.positionOf(chosen, where));
  }
  const positions = Int32Array.from(labels, (label) => axis.positionOf(label, where));
  const part = axis.part(positions);
  steps[d] = step(part, stride, positions);
  return view(e, steps, `.select(${axis.name}, [${part.listed()}])`);
}

function labelsChosen({ labels }: AxisLabels, chosen: unknown): ArrayLike<unknown> | null {
  if (typeof chosen === 'function') return labels.filter(chosen as (label: unknown) => unknown);
  if (chosen instanceof AxisLabels) return (chosen as AxisLabels).labels;
  if (chosen instanceof Set) return [...(chosen as Set<unknown>)];
  return isList(chosen) ? chosen : null;
}

interface Shift {
  readonly by: number;
  readonly length: number;
  readonly stride: number;
  readonly along: string;
}

/** Its second operand has the entries that fill the gap. */
const SHIFT: Linear<Shift> = {
  name: 'shift',
  precedence: 3,
  format: ([e, fill], { detail: { along, by } }) =>
    `${e}.shift(${along}, ${by}${fill === '0' ? '' : `, ${fill}`})`,
  advice: 'Fill a convex expression only with what is convex, and a concave one likewise',
  sign: commonSign,
  monotonicity: INCREASING,
  reads(operand, { operands, size, detail: { by, length } }) {
    const filled = (size * Math.min(Math.abs(by), length)) / length || 0;
    return operand === operands[0] ? size - filled : filled;
  },
  expand({ first, second, detail: { by, length, stride } }, entry, weight, terms) {
    const from = (((entry / stride) | 0) % length) - by;
    if (from >= 0 && from < length) terms.add(first, entry - by * stride, weight);
    else terms.add(second, entry, weight);
  },
};

/** In dimension `d`, entry k is e's entry k − `by`. `fill` is a scalar, or has e's entries. */
export function shifted(e: Node, d: number, by: number, fill: Node, along = ''): Node {
  const detail = { by, length: e.shape[d], stride: strideOf(e.shape, d), along };
  return apply(SHIFT, [e, fill], e.dims, detail);
}

export function shift(e: Node, along: unknown, by: unknown, given: Node): Node {
  const d = dimensionOf(e, along, 'shift');
  if (typeof by !== 'number' || !Number.isInteger(by))
    throw modelError(`shift moves by a whole number of places, not by ${show(by)}`);
  const others = e.dims.replaced(d);
  const isOnePlace = !given.dims.hasAxes && !given.isScalar && sameShape(given.shape, others.shape);
  const fill = isOnePlace
    ? view(given, stepsOf(given).toSpliced(d, 0, step(e.dims.list[d], 0)), null, 0, e.dims)
    : fitted(given, e.dims, 'The fill of shift', describe(e));
  return shifted(e, d, by, fill, alongInWords(along).slice(', '.length));
}

/** The same entries on these axes, by position. With no axes, it loses its own. */
export function withAxes(e: Node, given: readonly unknown[]): Node {
  const axes = given.flat();
  const suffix = `.withAxes(${axes.join(', ')})`;
  if (axes.length === 0) {
    const bare = stepsOf(e).map(({ length, stride }) => step(length, stride));
    return view(e, bare, suffix);
  }
  const dims = readAxes(axes, `${describe(e)}.withAxes`);
  if (sameShape((dims.rank === 1 ? asVector(e) : e).shape, dims.shape))
    return reshaped(e, dims, suffix);
  throw modelError(`withAxes would make ${dims.inWords()}, but ${shaped(e)}`);
}
