import { ConeprogError } from '../../index.js';
import { AxisLabels } from './AxisLabels.js';
import { modelError, show } from './errors.js';
import { indicesOf, type Label, type Shape, sizeOf } from './shape.js';

/** An expression with more entries than this would take several gigabytes to expand. */
const MOST_ENTRIES = 100_000_000;

/** One dimension: an axis, or a bare length. */
export type Dimension = AxisLabels | number;

const NO_AXES: readonly AxisLabels[] = Object.freeze([]);

/** A shape, with an axis for each of its dimensions or for none. */
export class Dimensions {
  readonly shape: Shape;
  readonly axes: readonly AxisLabels[];
  readonly size: number;

  /** A bare length among axes takes their labels away. */
  constructor(list: readonly Dimension[]) {
    const lengths = list.map((one) => (typeof one === 'number' ? one : one.length));
    const hasAxes = list.length > 0 && list.every((one) => typeof one !== 'number');
    this.shape = Object.freeze(lengths) as Shape;
    this.axes = hasAxes ? Object.freeze([...list]) : NO_AXES;
    this.size = sizeOf(lengths);
  }

  get rank(): number {
    return this.shape.length;
  }

  get hasAxes(): boolean {
    return this.axes.length > 0;
  }

  get list(): readonly Dimension[] {
    return this.hasAxes ? this.axes : this.shape;
  }

  /** The dimension that has the axis of that name, or −1. */
  find({ name }: AxisLabels): number {
    return this.axes.findIndex((axis) => axis.name === name);
  }

  /** With `others` in the place of dimension `d`. */
  replaced(d: number, ...others: Dimension[]): Dimensions {
    return dimensionsOf(this.list.toSpliced(d, 1, ...others));
  }

  /** An entry's label on each axis, or without axes its indices. */
  labelsOf(entry: number): Label[] {
    const indices = indicesOf(this.shape, entry);
    return this.hasAxes ? indices.map((index, d) => this.axes[d].labels[index]) : indices;
  }

  /** What follows a name to point at one entry: nothing, `[3]` or `[west,12]`. */
  subscript(entry: number): string {
    return this.rank === 0 ? '' : `[${this.labelsOf(entry).join()}]`;
  }

  inWords(): string {
    const { rank, shape } = this;
    if (rank === 0) return 'a scalar';
    const words =
      rank === 1
        ? `a vector of ${shape[0]}`
        : `a ${shape.join('×')} ${rank === 2 ? 'matrix' : 'array'}`;
    return this.hasAxes ? `${words} on [${this.axes.join(', ')}]` : words;
  }

  /** Refuses too many entries, and an axis that comes twice. `what` has these dimensions. */
  checked(what: string): this {
    const twice = this.axes.find((axis, d) => this.find(axis) < d);
    if (twice !== undefined) {
      throw modelError(
        `${what} would have the axis ${twice.name} twice. Make a second axis, with another name and the same labels`,
      );
    }
    if (this.size <= MOST_ENTRIES) return this;
    const most = MOST_ENTRIES.toLocaleString('en');
    const message = `${what} is ${this.inWords()}, but an expression has at most ${most} entries`;
    throw new ConeprogError('ERR_CONEPROG_LIMIT', message);
  }
}

export const SCALAR = new Dimensions([]);

const SHORT_VECTORS = Array.from({ length: 16 }, (_, n) => new Dimensions([n]));

/** Short vectors share their dimensions, because a loop may make millions of them. */
export const vectorOf = (length: number): Dimensions =>
  SHORT_VECTORS[length] ?? new Dimensions([length]);

export function dimensionsOf(list: readonly Dimension[]): Dimensions {
  if (list.length === 0) return SCALAR;
  return list.length === 1 && typeof list[0] === 'number'
    ? vectorOf(list[0])
    : new Dimensions(list);
}

const isAxis = (value: unknown): value is AxisLabels => value instanceof AxisLabels;
const isCount = (value: unknown): value is number => Number.isInteger(value) && Number(value) >= 0;
const listOf = (given: unknown): unknown[] =>
  Array.isArray(given) ? [...(given as unknown[])] : [given];

/** Reads an axis, or a list of them, for `owner`. */
export function readAxes(given: unknown, owner: string): Dimensions {
  const list = listOf(given);
  if (list.every(isAxis)) return dimensionsOf(list).checked(owner);
  const wrong = list.find((one) => !isAxis(one));
  throw modelError(
    `The axes of ${owner} must be made by axis(name, labels), but one is ${show(wrong)}`,
  );
}

/** Reads a count, `[rows, cols]`, an axis or a list of axes, for `owner`. */
export function readDimensions(given: unknown, owner: string): Dimensions {
  const list = listOf(given);
  if (list.some(isAxis)) return readAxes(list, owner);
  if (list.length <= 2 && list.every(isCount)) return dimensionsOf(list).checked(owner);
  const shown = Array.isArray(given) ? `[${list.map(show).join(', ')}]` : show(given);
  throw modelError(
    `The shape of ${owner} must be a count n or [rows, cols], not ${shown}. For names or more dimensions, give axes`,
  );
}
