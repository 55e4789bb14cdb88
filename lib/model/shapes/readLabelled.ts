// Reads numbers that lie on axes: by position, by label, or as the rows of a table.
import type { Matrix } from '../../index.js';
import type { AxisLabels } from './AxisLabels.js';
import { Data } from './Data.js';
import { Dimensions, SCALAR } from './Dimensions.js';
import { isList, modelError, refuseDetached, show } from './errors.js';
import { copyFinite, isMatrixObject, readData, readNumber } from './readData.js';
import { areVectorAndLine, type Label, sameShape } from './shape.js';

/** For each axis in turn, a list in the labels' order, or a record or `Map` keyed by label. */
export type Keyed =
  number | ArrayLike<Keyed> | ReadonlyMap<Label, Keyed> | { readonly [label: string]: Keyed };

/**
 * Numbers on axes: keyed, a matrix, a function of the labels, or rows that have a label under each
 * axis's name and a `value`. One number stands for all that lie under it.
 */
export type LabelledData<Labels extends readonly unknown[] = never[]> =
  Keyed | Matrix | readonly object[] | ((...labels: Labels) => number);

/** How to read numbers by label. */
export interface DataSettings {
  /** The field of a row that holds its number. Default `'value'`. */
  value?: string | undefined;
  /** The number for the labels that the data lacks. Without it, they are an error. */
  missing?: number | undefined;
}

/** @internal The fields of `DataSettings` in the settings of `owner`. */
export function readDataSettings(
  { value, missing }: Record<string, unknown>,
  owner: string,
): DataSettings {
  if (value !== undefined && typeof value !== 'string')
    throw modelError(
      `The value in the settings of ${owner} is the name of a field, not ${show(value)}`,
    );
  if (missing === undefined) return { value };
  return { value, missing: readNumber(missing, `missing, for ${owner},`, SCALAR, 0, 'either') };
}

/** @internal Infinities are allowed, since the numbers may become a limit. */
export function readLabelled(
  given: unknown,
  dims: Dimensions,
  what: string,
  settings: DataSettings = {},
): Data {
  const reader = new Reader(dims, what, settings);
  if (typeof given === 'function') reader.call(given as (...labels: Label[]) => unknown, [], 0);
  else if (isTable(given, dims, settings)) reader.readRows(given);
  else reader.read(given, 0, 0);
  return new Data(dims.shape, reader.values);
}

/** @internal Whether it is a record or a `Map`, and no list or matrix. */
export const isKeyed = (given: unknown): given is object =>
  isObject(given) && !isList(given) && !isMatrixObject(given);

const GAPS = '. If gaps are meant, give their number, as in { missing: 0 }';

type Row = Record<string, unknown>;

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** A list of records could also be one record for each label of the first axis, keyed by the second. */
function isTable(given: unknown, { axes }: Dimensions, { missing }: DataSettings): given is Row[] {
  if (!Array.isArray(given)) return false;
  if (given.length === 0) return missing !== undefined;
  const first: unknown = given[0];
  if (!isObject(first) || isList(first) || first instanceof Map) return false;
  return axes.length === 1 || axes.some(({ name }) => name in first && axes[1].find(name) < 0);
}

class Reader {
  readonly values: Float64Array;

  constructor(
    readonly dims: Dimensions,
    readonly what: string,
    readonly settings: DataSettings,
  ) {
    this.values = new Float64Array(dims.size).fill(settings.missing ?? 0);
  }

  call(f: (...labels: Label[]) => unknown, labels: Label[], part: number): void {
    const axis = this.dims.axes.at(labels.length);
    if (axis === undefined) return this.#set(part, f(...labels));
    axis.labels.forEach((label, k) => this.call(f, [...labels, label], part * axis.length + k));
  }

  readRows(rows: readonly Row[]): void {
    const { dims, what } = this;
    const isSet = new Uint8Array(dims.size);
    for (let k = 0; k < rows.length; k++) {
      const row = Object(rows[k]) as Row;
      const where = (): string => `row ${k} of ${what}`;
      let entry = 0;
      for (const axis of dims.axes)
        entry = entry * axis.length + axis.positionOf(fieldOf(row, axis.name, where), where);
      if (isSet[entry]++)
        throw modelError(`There are two rows for ${dims.subscript(entry)} in ${what}`);
      this.#set(entry, fieldOf(row, this.settings.value ?? 'value', where));
    }
    const missing = isSet.indexOf(0);
    if (missing >= 0 && this.settings.missing === undefined)
      throw modelError(`There is no row for ${dims.subscript(missing)} in ${what}${GAPS}`);
  }

  /** Reads all that lies under the first `d` labels, whose combination is number `part`. */
  read(given: unknown, d: number, part: number): void {
    const { axes } = this.dims;
    if (d === axes.length) return this.#set(part, given);
    if (isList(given)) return this.#readList(given, d, part);
    if (isKeyed(given)) return this.#readKeyed(given, d, part);
    const rest = new Dimensions(axes.slice(d));
    const data = readData(given, this.#place(d, part), 'either');
    if (data.shape.length === 0) {
      this.values.fill(data.at(0), part * rest.size, (part + 1) * rest.size);
    } else if (
      sameShape(data.shape, rest.shape) ||
      (rest.rank === 1 && areVectorAndLine(data.shape, rest.shape))
    ) {
      this.values.set(data.values, part * rest.size);
    } else {
      const found = new Dimensions(data.shape).inWords();
      throw modelError(`Expected ${rest.inWords()}, but ${this.#place(d, part)} is ${found}`);
    }
  }

  #readList(list: ArrayLike<unknown>, d: number, part: number): void {
    const { name, length } = this.dims.axes[d];
    if (list.length !== length) {
      const place = this.#place(d, part);
      refuseDetached(list, place);
      throw modelError(
        `The axis ${name} has ${length} labels, but ${place} has ${list.length} entries`,
      );
    }
    if (d + 1 === this.dims.rank && copyFinite(list, this.values, part * length)) return;
    for (let k = 0; k < length; k++) this.read(list[k], d + 1, part * length + k);
  }

  #readKeyed(keyed: object, d: number, part: number): void {
    const axis: AxisLabels = this.dims.axes[d];
    const isMap = keyed instanceof Map;
    const isSet = new Uint8Array(axis.length);
    for (const [key, value] of isMap ? (keyed as Map<unknown, unknown>) : Object.entries(keyed)) {
      const k = isMap ? axis.find(key) : axis.findText(key as string);
      if (k < 0) throw axis.unknown(key, this.#place(d, part));
      isSet[k] = 1;
      this.read(value, d + 1, part * axis.length + k);
    }
    const missing = isSet.indexOf(0);
    if (missing < 0 || this.settings.missing !== undefined) return;
    const label = show(axis.labels[missing]);
    throw modelError(
      `The label ${label} of ${axis.name} is missing from ${this.#place(d, part)}${GAPS}`,
    );
  }

  #set(entry: number, value: unknown): void {
    this.values[entry] = readNumber(value, this.what, this.dims, entry, 'either');
  }

  #place(d: number, part: number): string {
    if (d === 0) return this.what;
    return `entry ${new Dimensions(this.dims.axes.slice(0, d)).subscript(part)} of ${this.what}`;
  }
}

function fieldOf(row: Row, field: string, where: () => string): unknown {
  if (field in row) return row[field];
  throw modelError(
    `The field ${show(field)} is missing from ${where()}. A row has a label under each axis's name, and its number under "value" or the field that { value: name } gives`,
  );
}
