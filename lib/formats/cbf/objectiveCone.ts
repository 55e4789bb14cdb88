import type { FlatMatrix, FlatProblem } from '../../input/FlatProblem.js';
import { inputError } from '../../input/messages.js';
import { emitWarning } from '../../support/warning.js';
import { roundedFactor } from '../../math/roundedFactor.js';
import { notConvex } from '../convexity.js';
import { warnUnreadable } from '../readBack.js';

/** With H = R'R and a new last variable t, ½ x'Hx ≤ t says that (t, 1, Rx) is in a rotated cone. */
export function objectiveCone(
  { f, H, sense }: FlatProblem,
  file: string,
): {
  matrix: FlatMatrix;
  rightSide: Float64Array;
} {
  const convex = sense === 'min' ? H : { ...H, value: H.value.map((entry) => -entry) };
  const { R, fault, warning } = roundedFactor(convex);
  if (R === null)
    throw inputError(`CBF cannot hold this problem, since ${notConvex(sense, String(fault))}`);
  if (!R.value.every(Number.isFinite))
    warnUnreadable(file, 'H overflows when it is restated as a cone');
  if (warning) emitWarning('CONEPROG_ROUNDED_H', `${file}: H ${warning}`);
  const start = new Int32Array(R.start.length + 2);
  const [column, value] = [
    new Int32Array(R.value.length + 1),
    new Float64Array(R.value.length + 1),
  ];
  const rightSide = new Float64Array(R.start.length + 1);
  [column[0], value[0], start[1], rightSide[1]] = [f.length, 1, 1, -1];
  start.set(
    R.start.map((at) => at + 1),
    2,
  );
  column.set(R.column, 1);
  value.set(R.value, 1);
  return { matrix: { start, column, value }, rightSide };
}
