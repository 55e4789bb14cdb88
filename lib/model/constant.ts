import type { Matrix } from '../index.js';
import { Data, readData } from './Data.js';
import { Expression, type ShapeOf } from './Expression.js';
import type { Node, Operation } from './Operation.js';
import { AFFINE } from './traits.js';

export const NO_OPERANDS: readonly Expression[] = [];

/** As many entries of a vector as a message spells out. */
const ENTRIES_SHOWN = 4;

const CONSTANT: Operation<Data> = {
  name: 'constant',
  format(_, { shape, detail }) {
    if (shape.length === 2) return `[${shape[0]}×${shape[1]} matrix]`;
    const shown = Array.from(detail.values.slice(0, ENTRIES_SHOWN), (value) =>
      String(Number(value.toPrecision(6))),
    );
    if (shape.length === 0) return shown[0];
    return `[${shown.join(', ')}${shape[0] > ENTRIES_SHOWN ? ', …' : ''}]`;
  },
};

/** Whether `e` is plain numbers, and so is known when it is written. */
export const isLiteral = (e: Expression): e is Node<Data> => e.operation === CONSTANT;

export function literal(data: Data): Expression {
  return new Expression(CONSTANT, NO_OPERANDS, data, data.shape, AFFINE | data.sign, null);
}

/** A loop may write one of these a million times, and one expression serves them all. */
const usualNumbers = new Map<unknown, Expression | null>([-1, 0, 1, 2].map((x) => [x, null]));

export function constantFrom(value: unknown, what: string, noLimit?: number): Expression {
  const known = Object.is(value, -0) ? undefined : usualNumbers.get(value);
  if (known) return known;
  const made = literal(readData(value, what, noLimit));
  if (known === null) usualNumbers.set(value, made);
  return made;
}

/** A literal with one row or column as a vector, and anything else as it is. */
export function asVector(e: Expression): Expression {
  if (!isLiteral(e) || e.shape.length !== 2 || !e.shape.includes(1)) return e;
  return literal(new Data([e.size], e.detail.values));
}

/**
 * Numbers as an expression, for where one has to come first: `constant(1).minus(x)`.
 * Everywhere else, plain numbers, vectors and matrices do.
 */
export function constant<T extends Matrix>(value: T): Expression<ShapeOf<T>> {
  return constantFrom(value, 'the constant') as Expression<never>;
}
