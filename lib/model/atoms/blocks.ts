// Matrices one above another, and side by side.
import { Expression, type Operand, toNodes } from '../expressions/Expression.js';
import { apply } from '../graph/apply.js';
import { spreadOver } from '../graph/conform.js';
import { shaped } from '../graph/describe.js';
import type { Linear, Node } from '../graph/Node.js';
import { partAt, STACK, startsOf } from '../graph/stack.js';
import { step, view } from '../graph/view.js';
import { dimensionsOf } from '../shapes/Dimensions.js';
import { modelError, type NothingMore, refuseOthers } from '../shapes/errors.js';
import type { MatrixShape } from '../shapes/shape.js';

const VSTACK: Linear<number[] | null> = {
  ...STACK,
  name: 'vstack',
  format: (texts) => `vstack([${texts.join(', ')}])`,
};

/** Its detail is each operand's first column, and then the number of columns. */
const HSTACK: Linear<number[]> = {
  ...STACK,
  name: 'hstack',
  format: (texts) => `hstack([${texts.join(', ')}])`,
  expand({ operands, detail: starts }, entry, weight, terms) {
    const cols = starts[operands.length];
    const [i, j] = [Math.floor(entry / cols), entry % cols];
    const part = partAt(starts, j);
    terms.add(operands[part], i * (starts[part + 1] - starts[part]) + j - starts[part], weight);
  },
};

/** The parts, which all have `length` in dimension `d`. A vector is one line, and a scalar fills one. */
function readParts(
  given: unknown,
  others: readonly unknown[],
  user: string,
  d: 0 | 1,
): { parts: Node[]; length: number } {
  if (!Array.isArray(given) || given.length === 0)
    throw modelError(`${user} needs a list of one or more parts, as in ${user}([A, B])`);
  refuseOthers(others, user, `Pass one list: ${user}([A, B])`);
  const list = toNodes(given, user);
  const lines = d === 0 ? 'rows' : 'columns';
  const lengthOf = (e: Node): number => (e.dims.rank === 2 ? (e.shape[d] as number) : e.size);
  const first = list.find((e) => !e.isScalar) ?? list[0];
  const length = lengthOf(first);
  const wrong = list.find((e) => e.dims.rank > 2 || (!e.isScalar && lengthOf(e) !== length));
  if (wrong !== undefined) {
    const both = wrong === first ? '' : `${shaped(first)} and `;
    throw modelError(
      `${user} needs matrices with as many ${lines} each, but ${both}${shaped(wrong)}`,
    );
  }
  const dimensionOf = (e: Node): number => (e.dims.rank === 2 ? d : 0);
  const labelled = list.find((e) => e.dims.hasAxes);
  const parts = list.map((e) => {
    if (e.isScalar) return view(e, [step(length, 0)], null);
    if (labelled === undefined || !e.dims.hasAxes) return e;
    const [own, wanted] = [dimensionOf(e), labelled.axes[dimensionOf(labelled)]];
    if (e.dims.find(wanted) === own)
      return spreadOver(e, e.dims.replaced(own, wanted), user, 'another part');
    throw modelError(
      `${user} needs the ${lines} of its parts on one axis, but ${shaped(labelled)} and ${shaped(e)}. ` +
        'To join them by position, use withAxes()',
    );
  });
  return { parts, length };
}

/** Matrices one above another. A vector is a row, and a scalar fills a row. */
export function vstack(list: readonly Operand[], ...others: NothingMore): Expression<MatrixShape> {
  const { parts, length } = readParts(list, others, 'vstack', 1);
  const rows = parts.reduce((count, { shape }) => count + (shape.length === 2 ? shape[0] : 1), 0);
  const dims = dimensionsOf([rows, length]).checked('The result of vstack');
  return new Expression(apply(VSTACK, parts, dims, startsOf(parts.map(({ size }) => size)).starts));
}

/** Matrices side by side. A vector is a column, and a scalar fills a column. */
export function hstack(list: readonly Operand[], ...others: NothingMore): Expression<MatrixShape> {
  const { parts, length } = readParts(list, others, 'hstack', 0);
  const { starts, end } = startsOf(parts.map(({ shape }) => shape[1] ?? 1));
  const dims = dimensionsOf([length, end]).checked('The result of hstack');
  return new Expression(apply(HSTACK, parts, dims, [...starts, end]));
}
