import { asVector, constantFrom, NO_OPERANDS } from './constant.js';
import type { Data } from './Data.js';
import { checkFields, modelError, show } from './errors.js';
import { Expression } from './Expression.js';
import type { Limits } from '../index.js';
import type { Model } from './Model.js';
import type { Node, Operation } from './Operation.js';
import {
  checkSize,
  sameShape,
  SCALAR,
  type ScalarShape,
  type Shape,
  shapeInWords,
  subscript,
} from './shape.js';
import { AFFINE, HAS_VARIABLE, NONNEGATIVE, NONPOSITIVE } from './traits.js';

/** A variable's bounds: one number for all its entries, or one for each. */
export interface Bounds {
  lb?: Limits | null | undefined;
  ub?: Limits | null | undefined;
}

interface Declaration {
  readonly name: string;
  readonly shape: Shape;
  /** The first of its consecutive columns in the problem. */
  firstColumn: number;
  readonly lb: Data | null;
  readonly ub: Data | null;
}

export type Variable = Node<Declaration>;

const VARIABLE: Operation<Declaration> = {
  name: 'variable',
  format: (_, { detail }) => detail.name,
};

const ENTRY: Operation<Declaration> = {
  name: 'at',
  format: (_, { detail, slot }) => detail.name + subscript(detail.shape, slot),
};

export const isVariable = (e: Expression): e is Variable =>
  e.operation === VARIABLE || e.operation === ENTRY;

export const firstColumnOf = (variable: Variable): number =>
  variable.detail.firstColumn + variable.slot;

/** One entry, as a variable whose `slot` is its place. Loops make so many that they skip `apply`. */
export function entryOfVariable(variable: Variable, k: number): Expression<ScalarShape> {
  const { detail, traits, model } = variable;
  const entry = new Expression(ENTRY, NO_OPERANDS, detail, SCALAR, traits, model);
  entry.slot = k;
  return entry;
}

export function newVariable(declaration: Declaration, model: Model | null): Variable {
  const { shape, lb, ub } = declaration;
  const sign = ((lb?.sign ?? 0) & NONNEGATIVE) | ((ub?.sign ?? 0) & NONPOSITIVE);
  const traits = HAS_VARIABLE | AFFINE | sign;
  return new Expression(VARIABLE, NO_OPERANDS, declaration, shape, traits, model) as Variable;
}

/** Reads what follows the name in `model.variable(name, shape?, bounds?)`. */
export function readDeclaration(
  name: string,
  second: unknown,
  third: unknown,
): { shape: Shape; lb: Data | null; ub: Data | null } {
  const hasNoShape = typeof second === 'object' && !Array.isArray(second) && third === undefined;
  const shape = readShape(hasNoShape ? undefined : second, name);
  const bounds = (hasNoShape ? second : third) ?? {};
  checkFields(bounds, ['lb', 'ub'], `The variable ${name}`);
  const { lb, ub } = bounds as Bounds;
  return {
    shape,
    lb: readBound(lb, `lb of ${name}`, shape, -Infinity),
    ub: readBound(ub, `ub of ${name}`, shape, Infinity),
  };
}

function readShape(given: unknown, name: string): Shape {
  if (given === undefined) return SCALAR;
  const lengths: unknown[] = Array.isArray(given) ? [...(given as unknown[])] : [given];
  if (lengths.length > 2 || !lengths.every((n) => Number.isInteger(n) && (n as number) >= 0)) {
    const shown = Array.isArray(given) ? `[${lengths.map(show).join(', ')}]` : show(given);
    throw modelError(`The shape of ${name} must be a count n or [rows, cols], not ${shown}`);
  }
  const shape = Object.freeze(lengths) as Shape;
  checkSize(shape, name);
  return shape;
}

function readBound(given: unknown, what: string, shape: Shape, noLimit: number): Data | null {
  if (given === undefined || given === null) return null;
  if (given instanceof Expression) {
    throw modelError(`${what} must be numbers. For an expression, use a constraint with ge or le`);
  }
  const read = constantFrom(given, what, noLimit);
  const bound = shape.length === 1 ? asVector(read) : read;
  if (bound.shape.length === 0 || sameShape(bound.shape, shape)) return bound.detail as Data;
  throw modelError(
    `${what} must be one number or ${shapeInWords(shape)}, not ${shapeInWords(read.shape)}`,
  );
}
