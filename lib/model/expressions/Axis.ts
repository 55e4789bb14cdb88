import { AxisLabels } from '../shapes/AxisLabels.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { isList, modelError, refuseDetached, refuseOthers, show } from '../shapes/errors.js';
import { checkHeap } from '../shapes/heap.js';
import type { DataSettings, LabelledData } from '../shapes/readLabelled.js';
import type { Label, On } from '../shapes/shape.js';
import { labelledConstant } from './constant.js';
import type { Expression } from './Expression.js';

/** A named dimension, with a label for each place. Make one with `axis`. */
export class Axis<out Name extends string = string, out L extends Label = Label> extends AxisLabels<
  Name,
  L
> {
  /** One number for each label: a list in their order, a record or `Map`, or a function of the label. */
  of(data: LabelledData<[label: L]>, settings?: DataSettings): Expression<readonly [On<Name, L>]>;
  of(data: unknown, ...others: unknown[]): Expression {
    const [settings] = typeof others[0] === 'object' ? others.splice(0, 1) : [];
    refuseOthers(others, `${this.name}.of`, 'Pass one list or record');
    return labelledConstant(data, dimensionsOf([this]), `the data of ${this.name}.of`, settings);
  }
}

/** A table has a field for each axis, beside its own `value`. No field can be called the other. */
const RESERVED = ['value', '__proto__'];

/** An axis with the labels 0 to `count` − 1. */
export function axis<Name extends string>(name: Name, count: number): Axis<Name, number>;
/** An axis with these labels, which are distinct. */
export function axis<Name extends string, L extends Label>(
  name: Name,
  labels: ArrayLike<L> | Iterable<L>,
): Axis<Name, L extends string ? string : number>;
export function axis(name: unknown, labels: unknown, ...others: unknown[]): Axis {
  if (typeof name !== 'string' || name === '') {
    throw modelError(
      `An axis's name comes first, and is a string with something in it, not ${show(name)}`,
    );
  }
  if (RESERVED.includes(name))
    throw modelError(`An axis cannot be called ${show(name)}, since its name is a field of tables`);
  refuseOthers(others, 'axis', 'Pass the labels as one list');
  return new Axis(name, readLabels(labels, name));
}

function readLabels(given: unknown, name: string): Label[] {
  if (typeof given === 'number' && Number.isInteger(given) && given >= 0) {
    checkHeap(given, 'labels');
    return Array.from({ length: given }, (_, k) => k);
  }
  if (typeof given !== 'object' || given === null || !(Symbol.iterator in given))
    throw modelError(`The labels of ${name} must be a list or a count, not ${show(given)}`);
  refuseDetached(given, `the labels of ${name}`);
  if (isList(given)) checkHeap(given.length, 'named labels');
  const labels: Label[] = [];
  for (const label of given as Iterable<unknown>) {
    if (typeof label !== 'string' && !Number.isFinite(label)) {
      const advice = label instanceof Date ? '. For a date, use its toISOString()' : '';
      throw modelError(
        `Label ${labels.length} of ${name} must be a string or a finite number, not ${show(label)}${advice}`,
      );
    }
    checkHeap(labels.push(label as Label), 'named labels');
  }
  return labels;
}
