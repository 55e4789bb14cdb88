// Selects and moves entries along axes.
import { AxisLabels } from '../shapes/AxisLabels.js';
import type { Data } from '../shapes/Data.js';
import { readAxes } from '../shapes/Dimensions.js';
import { isList, modelError, show } from '../shapes/errors.js';
import { sameShape, strideOf } from '../shapes/shape.js';
import { alongInWords, dimensionOf } from './along.js';
import { apply } from './apply.js';
import { asVector, fitted } from './conform.js';
import { describe, shaped } from './describe.js';
import { PLAIN } from './Evaluator.js';
import { entryOf } from './indexing.js';
import { number } from './literal.js';
import { type Linear, Node } from './Node.js';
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
  const isMisplaced = (label: unknown, d: number): boolean => axes[d].find(label) < 0;
  if (
    labels.some(isMisplaced) &&
    labels.every((label) => axes.some((axis) => axis.find(label) >= 0)) &&
    axes.every((axis) => labels.some((label) => axis.find(label) >= 0))
  )
    throw modelError(
      `The labels of ${where()} must come in the order of its axes: ${axes.join(', ')}`,
    );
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
  /** A scalar, or for each entry. */
  readonly by: Data;
  readonly length: number;
  readonly stride: number;
  /** The axis and the distance, in a formula. */
  readonly text: string;
}

/** Its second operand has the entries that fill the gap. */
const SHIFT: Linear<Shift> = {
  name: 'shift',
  precedence: 3,
  format: ([e, fill], { detail }) => `${e}.shift(${detail.text}${fill === '0' ? '' : `, ${fill}`})`,
  advice: 'Fill a convex expression only with what is convex, and a concave one likewise',
  sign: commonSign,
  monotonicity: INCREASING,
  reads(operand, { first, size, detail: { by, length } }) {
    const filled = (size * Math.min(Math.abs(by.at(0)), length)) / length || 0;
    return operand === first ? size - filled : filled;
  },
  expand({ first, second, detail: { by, length, stride } }, entry, weight, terms) {
    const places = by.at(entry);
    const from = (((entry / stride) | 0) % length) - places;
    if (from >= 0 && from < length) terms.add(first, entry - places * stride, weight);
    else terms.add(second, entry, weight);
  },
};

/** In dimension `d`, entry k is e's entry k − `by`. `by` and `fill` are scalars, or have e's entries. */
export function shifted(e: Node, d: number, by: Node, fill: Node, along = ''): Node {
  const [length, stride] = [e.shape[d], strideOf(e.shape, d)];
  const detail = { by: PLAIN.dataOf(by), length, stride, text: `${along}, ${describe(by)}` };
  return apply(SHIFT, [e, fill], e.dims, detail);
}

function readDistance(e: Node, d: number, by: unknown): Node {
  if (typeof by === 'number' && Number.isInteger(by)) return number(by);
  const isPlain = by instanceof Node && by.isConstant && !by.hasParameter;
  if (
    isPlain &&
    by.dims.hasAxes &&
    e.dims.hasAxes &&
    by.dims.find(e.axes[d]) < 0 &&
    PLAIN.dataOf(by).values.every(Number.isInteger)
  )
    return fitted(by, e.dims, 'The distance of shift', describe(e));
  const shown = by instanceof Node ? describe(by) : show(by);
  throw modelError(
    `shift moves by a whole number of places, or by plain whole numbers on the other axes, not by ${shown}`,
  );
}

export function shift(e: Node, along: unknown, distance: unknown, given: Node): Node {
  const d = dimensionOf(e, along, 'shift');
  const by = readDistance(e, d, distance);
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
