import { checkLimit } from '../graph/faults.js';
import type { Constants } from '../graph/Node.js';
import type { Variable } from '../graph/variable.js';

/** One side of the bounds that the variables were declared with, for each of `columns`. */
export function declaredBounds(
  variables: readonly Variable[],
  side: 'lb' | 'ub',
  columns: number,
  constants: Constants,
): Float64Array {
  const noLimit = side === 'lb' ? -Infinity : Infinity;
  const bounds = new Float64Array(columns).fill(noLimit);
  for (const { detail, size } of variables) {
    const bound = detail[side];
    if (bound === null) continue;
    if (bound.hasParameter) checkLimit(bound, constants, noLimit, `${side} of ${detail.name}`);
    const { values } = constants.dataOf(bound);
    if (values.length === 1) bounds.fill(values[0], detail.firstColumn, detail.firstColumn + size);
    else bounds.set(values, detail.firstColumn);
  }
  return bounds;
}
