import type { Matrix } from '../index.js';
import { NO_OPERANDS } from './constant.js';
import { Data, readData } from './Data.js';
import { checkFields, modelError, show } from './errors.js';
import { Expression } from './Expression.js';
import type { Model } from './Model.js';
import type { Operation } from './Operation.js';
import { sameShape, type ScalarShape, type Shape, shapeInWords } from './shape.js';
import { AFFINE, ANY_SIGN, HAS_PARAMETER, NONNEGATIVE, NONPOSITIVE } from './traits.js';
import { present, type Value } from './Value.js';

export interface ParameterSettings {
  /** A promise about every value, which is enforced. A factor of a curved expression needs one. */
  sign?: 'nonnegative' | 'nonpositive' | undefined;
}

const PARAMETER: Operation<string> = { name: 'parameter', format: (_, { detail }) => detail };

function readSign(settings: ParameterSettings, name: string): number {
  checkFields(settings, ['sign'], `The parameter ${name}`);
  const { sign } = settings;
  if (sign === undefined) return ANY_SIGN;
  if (sign === 'nonnegative') return NONNEGATIVE;
  if (sign === 'nonpositive') return NONPOSITIVE;
  throw modelError(`The sign of ${name} must be 'nonnegative' or 'nonpositive', not ${show(sign)}`);
}

/** Data that changes between solves. Make one with `model.parameter`. */
export class Parameter<out S extends Shape = Shape> extends Expression<S> {
  readonly name: string;
  /** @internal Replaced, never changed, so that a solution can keep the one that it was solved for. */
  data: Data;

  /** @internal */
  constructor(name: string, value: unknown, settings: ParameterSettings, model: Model) {
    const data = readData(value, `the value of ${name}`);
    const traits = HAS_PARAMETER | AFFINE | readSign(settings, name);
    super(PARAMETER, NO_OPERANDS, name, data.shape as S, traits, model);
    this.name = name;
    this.data = this.#checked(data);
  }

  /** A copy of the numbers. Assign new ones, of the same shape, for the next solve. */
  get value(): Value<S> {
    return present(this.data.values, this.shape);
  }

  set value(value: S extends ScalarShape ? number : Exclude<Matrix, number>) {
    this.data = this.#checked(readData(value, `the value of ${this.name}`));
  }

  #checked(data: Data): Data {
    if (!sameShape(data.shape, this.shape)) {
      const isVector = this.shape.length === 1 && data.shape.length === 2 && data.shape.includes(1);
      if (isVector) return this.#checked(new Data([data.values.length], data.values));
      const [own, given] = [this.shape, data.shape].map(shapeInWords);
      throw modelError(`The parameter ${this.name} is ${own}, but its new value is ${given}`);
    }
    if ((data.sign & this.sign) === this.sign) return data;
    const [sign, found] =
      this.sign === NONNEGATIVE ? ['nonnegative', 'negative'] : ['nonpositive', 'positive'];
    throw modelError(`The parameter ${this.name} is ${sign}, but its value has a ${found} number`);
  }
}
