// Plain numbers as nodes.
import { Data } from '../shapes/Data.js';
import { type Dimensions, dimensionsOf } from '../shapes/Dimensions.js';
import { readData } from '../shapes/readData.js';
import { NO_OPERANDS, Node, type Operation } from './Node.js';
import { AFFINE, HAS_INFINITY, signOfNumbers } from './traits.js';

/** As many entries of a vector as a message spells out. */
const ENTRIES_SHOWN = 4;

const CONSTANT: Operation<Data> = {
  name: 'constant',
  format(_, { shape, axes, detail }) {
    if (axes.length > 1) return `[numbers on ${axes.join(', ')}]`;
    if (shape.length > 1) return `[${shape.join('×')} ${shape.length === 2 ? 'matrix' : 'array'}]`;
    const shown = Array.from(detail.values.slice(0, ENTRIES_SHOWN), (value) =>
      String(Number(value.toPrecision(6))),
    );
    if (shape.length === 0) return shown[0];
    const list = `[${shown.join(', ')}${detail.values.length > ENTRIES_SHOWN ? ', …' : ''}]`;
    return axes.length === 0 ? list : `${axes[0].name}.of(${list})`;
  },
};

/** Whether `e` is plain numbers, and so is known when it is written. */
export const isLiteral = (e: Node): e is Node<Data> => e.operation === CONSTANT;

/** `mayBeInfinite` spares the others a look at all their numbers. */
export function literal(
  data: Data,
  dims: Dimensions = dimensionsOf(data.shape),
  mayBeInfinite = false,
): Node<Data> {
  const traits =
    AFFINE | signOfNumbers(data.stored) | (mayBeInfinite && !data.isFinite ? HAS_INFINITY : 0);
  return new Node(CONSTANT, NO_OPERANDS, data, dims, traits, null);
}

/** A loop may write one of these a million times, and one node serves them all. */
const USUAL_NUMBERS: ReadonlyMap<unknown, Node> = new Map(
  [-1, 0, 1, 2].map((x) => [x, literal(new Data([], x))]),
);

/** `what` names the value in a message. In a limit, `noLimit` is the infinity that is allowed. */
export function readLiteral(value: unknown, what: string, noLimit?: number): Node {
  const usual = Object.is(value, -0) ? undefined : USUAL_NUMBERS.get(value);
  return usual ?? literal(readData(value, what, noLimit), undefined, noLimit !== undefined);
}

export const number = (value: number): Node => readLiteral(value, 'a number');
