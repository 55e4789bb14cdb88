// Applies a function to its operands, under the rules of disciplined convex programming
// (Grant, Boyd and Ye 2006).
import { asVector, constantFrom, isLiteral } from './constant.js';
import { describe } from './describe.js';
import { modelError, refuseOthers } from './errors.js';
import { Expression } from './Expression.js';
import { stack } from './functions/stack.js';
import type { Model } from './Model.js';
import type { Applicable, Atom } from './Operation.js';
import { sameShape, type Shape, shapeInWords } from './shape.js';
import { AFFINE, curvatureThrough, HAS_PARAMETER, HAS_VARIABLE, IS_LINEAR } from './traits.js';
import { unknownCurvature } from './unknownCurvature.js';

export const isExpression = (value: unknown): value is Expression => value instanceof Expression;

/** `user` is the function that was given `operand`. For `noLimit`, see `readData`. */
export function toExpression(operand: unknown, user: string, noLimit?: number): Expression {
  if (isExpression(operand)) return operand;
  if (Array.isArray(operand) && operand.some(isExpression)) return stack(operand);
  return constantFrom(operand, `the operand of ${user}`, noLimit);
}

export function apply<S extends Shape, Detail>(
  operation: Applicable<Detail>,
  operands: readonly Expression[],
  shape: S,
  detail: Detail,
): Expression<S> {
  let curvature = (operation as Partial<Atom<Detail>>).curvature ?? AFFINE;
  let holds = curvature === AFFINE ? IS_LINEAR : 0;
  let model: Model | null = null;
  for (let index = 0; index < operands.length; index++) {
    const operand = operands[index];
    holds |= operand.traits & (HAS_VARIABLE | HAS_PARAMETER);
    if (operand.model !== null && operand.model !== model) {
      if (model !== null) throw mixedModels(operands[0].model ? operands[0] : null, operand);
      model = operand.model;
    }
    if (operand.isAffine) continue;
    const monotonicity = operation.monotonicity(operands, index, detail);
    curvature &= curvatureThrough(monotonicity, operand.traits & AFFINE);
    if (curvature === 0) {
      const whole = new Expression(operation, operands, detail, shape, 0, null);
      throw unknownCurvature(whole, operand, monotonicity);
    }
  }
  const traits =
    holds | operation.sign(operands, detail) | (holds & HAS_VARIABLE ? curvature : AFFINE);
  return new Expression(operation, operands, detail, shape, traits, model);
}

/** Applies a function of one operand that works entry by entry. */
export function applyToEach<Detail>(
  operation: Applicable<Detail>,
  operand: unknown,
  detail: Detail,
): Expression<never> {
  const e = toExpression(operand, operation.name);
  return apply(operation, [e], e.shape as never, detail);
}

/** Applies a function of two operands that works entry by entry. */
export function applyToPairs(operation: Applicable<undefined>, a: unknown, b: unknown): Expression {
  const { name } = operation;
  const operands = conform(toExpression(a, name), toExpression(b, name), name);
  return apply(operation, operands, spreadShape(operands), undefined);
}

/** Two operands whose shapes agree. A constant with one row or column counts as a vector. */
export function conform(a: Expression, b: Expression, user: string): [Expression, Expression] {
  if (a.shape.length === 0 || b.shape.length === 0 || sameShape(a.shape, b.shape)) return [a, b];
  const [first, second] = [asVector(a), asVector(b)];
  if (sameShape(first.shape, second.shape)) return [first, second];
  const advice = [
    user === 'times' ? '. For a matrix product, use matmul' : '',
    a.shape.length === b.shape.length
      ? ''
      : '. To use a vector in every row, write repeat(v, rows)',
  ].join('');
  throw modelError(
    `${user} needs equal shapes or a scalar, but ${shaped(a)} and ${shaped(b)}${advice}`,
  );
}

export function spreadShape([a, b]: readonly Expression[]): Shape {
  return a.shape.length === 0 ? b.shape : a.shape;
}

/** For a message: "x is a vector of 3". */
export function shaped(e: Expression): string {
  const name = isLiteral(e) && e.shape.length === 2 ? 'the constant' : describe(e);
  return `${name} is ${shapeInWords(e.shape)}`;
}

export function mixedModels(one: Expression | null, other: Expression): Error {
  const than = one === null ? '' : ` than ${describe(one)}`;
  return modelError(`${describe(other)} belongs to another model${than}`);
}

/** Refuses a product in which both factors hold variables. */
export function checkOneIsConstant(a: Expression, b: Expression, user: string): void {
  if (a.isConstant || b.isConstant) return;
  throw modelError(
    `${user} cannot multiply ${describe(a)} by ${describe(b)}, because both hold variables. ` +
      'Use square, sumSquares or quadForm for a square, and geoMean or quadOverLin to keep a product large',
  );
}

/** The one operand, with at least one entry, of a function such as `max`. */
export function entriesOf(operand: unknown, others: readonly unknown[], user: string): Expression {
  refuseOthers(others, user, `For several, pass one list: ${user}([x, y])`);
  const e = toExpression(operand, user);
  if (e.size === 0) throw modelError(`${user} needs at least one entry, but ${shaped(e)}`);
  return e;
}
