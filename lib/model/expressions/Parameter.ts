import type { Matrix } from '../../index.js';
import { emitWarning } from '../../support/warning.js';
import { NO_OPERANDS, Node, type Operation } from '../graph/Node.js';
import {
  AFFINE,
  ANY_SIGN,
  HAS_PARAMETER,
  NONNEGATIVE,
  NONPOSITIVE,
  signOfNumber,
  signOfNumbers,
} from '../graph/traits.js';
import { AxisLabels } from '../shapes/AxisLabels.js';
import { Data, type Values } from '../shapes/Data.js';
import { type Dimensions, dimensionsOf, readAxes } from '../shapes/Dimensions.js';
import { checkFields, isList, modelError, show } from '../shapes/errors.js';
import { readData } from '../shapes/readData.js';
import {
  type DataSettings,
  type LabelledData,
  readDataSettings,
  readLabelled,
} from '../shapes/readLabelled.js';
import {
  areVectorAndLine,
  type On,
  sameShape,
  type ScalarShape,
  type Shape,
} from '../shapes/shape.js';
import { present, type Value } from '../shapes/Value.js';
import { Expression, isExpression } from './Expression.js';

export interface ParameterSettings {
  /** A promise about every value, which is enforced. A factor of a curved expression needs one. */
  sign?: 'nonnegative' | 'nonpositive' | undefined;
}

type NewValue<S> = S extends ScalarShape
  ? number
  : S extends readonly On[]
    ? LabelledData
    : Exclude<Matrix, number>;

const PARAMETER: Operation<string> = { name: 'parameter', format: (_, { detail }) => detail };

/** A loop may read `value` again and again, so only so many copies are watched: half are the first, and half the last. */
const COPIES_WATCHED = 8;

function readSign(sign: unknown, name: string): number {
  if (sign === undefined) return ANY_SIGN;
  if (sign === 'nonnegative') return NONNEGATIVE;
  if (sign === 'nonpositive') return NONPOSITIVE;
  throw modelError(`The sign of ${name} must be 'nonnegative' or 'nonpositive', not ${show(sign)}`);
}

function readValue(
  value: unknown,
  name: string,
  dims: Dimensions | null,
  settings: DataSettings,
): Data {
  const what = `the value of ${name}`;
  if (isExpression(value)) throw modelError(`Expected plain numbers as ${what}, not an expression`);
  return dims?.hasAxes
    ? readLabelled(value, dims, what, settings)
    : readData(value, what, 'either');
}

/** Data that changes between solves. Make one with `model.parameter`. */
export class Parameter<out S extends Shape = Shape> extends Expression<S> {
  readonly name: string;
  /** @internal Replaced, never changed, so that a solution can keep the one that it was solved for. */
  data: Data;
  readonly #reading: DataSettings;
  /** What `value` has handed out, and the first edited copy that is no longer among those. */
  #copies: unknown[] = [];
  #edited: unknown = null;

  /** @internal */
  constructor(name: string, value: unknown, settings: unknown, model: object) {
    if ([value, settings].some((one) => (Array.isArray(one) ? one[0] : one) instanceof AxisLabels))
      throw modelError(`The axes of ${name} go into its settings: parameter(name, data, { axes })`);
    const isOnAxes = typeof settings === 'object' && settings !== null && 'axes' in settings;
    checkFields(
      settings,
      ['sign', 'axes', ...(isOnAxes ? ['value', 'missing'] : [])],
      `The parameter ${name}`,
    );
    const { sign, axes } = settings as Record<string, unknown>;
    const reading = readDataSettings(settings as Record<string, unknown>, name);
    const given = axes === undefined ? null : readAxes(axes, name);
    const data = readValue(value, name, given, reading);
    const traits = HAS_PARAMETER | AFFINE | readSign(sign, name);
    super(new Node(PARAMETER, NO_OPERANDS, name, given ?? dimensionsOf(data.shape), traits, model));
    this.name = name;
    this.#reading = reading;
    this.data = this.#checked(data);
  }

  /** A copy of the numbers. Assign new ones, of the same shape, for the next solve. */
  get value(): Value<S> {
    const copy = present<S>(this.data.values, this.shape);
    if (typeof copy !== 'number' && this.#copies.push(copy) > COPIES_WATCHED) {
      const [dropped] = this.#copies.splice(COPIES_WATCHED / 2, 1);
      if (this.#edited === null && this.#isEdited(dropped)) this.#edited = dropped;
    }
    return copy;
  }

  set value(value: NewValue<S>) {
    this.data = this.#checked(readValue(value, this.name, this.node.dims, this.#reading));
    const wasCopy = this.#copies.includes(value) && isList(value);
    this.#copies = wasCopy ? [value] : [];
    this.#edited = null;
  }

  /** @internal For each solve: `p.value[0] = 9` changes a copy, and so nothing. */
  warnOfLostEdits(): void {
    if (this.#copies.length === 0) return;
    const untouched = this.#copies.filter((copy) => !this.#isEdited(copy));
    if (this.#edited === null && untouched.length === this.#copies.length) return;
    this.#copies = untouched;
    this.#edited = null;
    const { name } = this;
    emitWarning(
      'CONEPROG_LOST_EDIT',
      `A copy of ${name}.value was edited but never assigned, so the solve does not see the edit. ` +
        `Write: const value = ${name}.value; value[k] = …; ${name}.value = value`,
    );
  }

  #isEdited(copy: unknown): boolean {
    return !holds(copy, this.shape, this.data.values, 0, 0);
  }

  #checked(data: Data): Data {
    const { dims, sign } = this.node;
    if (!sameShape(data.shape, dims.shape)) {
      if (areVectorAndLine(data.shape, dims.shape))
        return this.#checked(new Data(dims.shape, data.values));
      const given = dimensionsOf(data.shape).inWords();
      throw modelError(
        `The parameter ${this.name} is ${dims.inWords()}, but its new value is ${given}`,
      );
    }
    if ((signOfNumbers(data.stored) & sign) === sign) return data;
    const [promised, found] =
      sign === NONNEGATIVE ? ['nonnegative', 'negative'] : ['nonpositive', 'positive'];
    const entry = data.triplets ? -1 : data.values.findIndex((x) => !(signOfNumber(x) & sign));
    const place = entry < 0 || dims.rank === 0 ? '' : ` at ${dims.subscript(entry)}`;
    throw modelError(
      `The parameter ${this.name} is ${promised}, but its value has a ${found} number${place}`,
    );
  }
}

/** Whether nested lists still hold `values`. This one is number `part` of those at depth `d`. */
function holds(list: unknown, shape: Shape, values: Values, d: number, part: number): boolean {
  if (d === shape.length) return list === values[part];
  const length = shape[d];
  if (!isList(list)) return false;
  // A copy whose buffer has been transferred is empty, which is no edit.
  if (list.length !== length) return ArrayBuffer.isView(list);
  for (let k = 0; k < length; k++)
    if (!holds(list[k], shape, values, d + 1, part * length + k)) return false;
  return true;
}
