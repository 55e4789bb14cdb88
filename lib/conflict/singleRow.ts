// The conflicts that need no solve to be seen: one row against the bounds of its variables.
import { ZERO } from './cones.js';
import type { Pacer } from './Pacer.js';
import { coneOf, firstEntry, isSingleton, restrict, type System } from './System.js';

/** For each variable, its tightest limit on one side and the constraint that sets it. */
interface Limits {
  readonly value: Float64Array;
  readonly source: Int32Array;
}

/** Rows of one entry count as bounds. */
interface Box {
  readonly lower: Limits;
  readonly upper: Limits;
}

/** The shortest row that misses by more than `tolerance` throughout the box, with the bounds at fault. */
export async function impossibleRow(
  system: System,
  tolerance: number,
  pacer: Pacer,
): Promise<System | null> {
  const unreachable = system.constants.indexOf(Infinity);
  if (unreachable >= 0) return restrict(system, (c) => system.first[c] === unreachable);

  const box = await boxOf(system, pacer);
  let best = { c: -1, sign: 0, length: Infinity };
  await pacer.inSlices(system.size, (from, to) => {
    for (let c = from; c < to; c++) {
      const cone = coneOf(system, c);
      const length = firstEntry(system, c + 1) - firstEntry(system, c);
      if (!cone.isLinear || length >= best.length) continue;
      if (fallsShort(system, c, 1, box, tolerance)) best = { c, sign: 1, length };
      else if (cone === ZERO && fallsShort(system, c, -1, box, tolerance))
        best = { c, sign: -1, length };
    }
  });
  if (best.c < 0) return null;

  const { column, value } = system.matrix;
  const isPicked = new Uint8Array(system.size);
  isPicked[best.c] = 1;
  for (let k = firstEntry(system, best.c); k < firstEntry(system, best.c + 1); k++)
    isPicked[(best.sign * value[k] > 0 ? box.upper : box.lower).source[column[k]]] = 1;
  return restrict(system, (c) => isPicked[c] === 1);
}

async function boxOf(system: System, pacer: Pacer): Promise<Box> {
  const { size, first, matrix, constants, variable } = system;
  const [lower, upper] = [-Infinity, Infinity].map((none) => ({
    value: new Float64Array(variable.length).fill(none),
    source: new Int32Array(variable.length),
  }));
  await pacer.inSlices(size, (from, to) => {
    for (let c = from; c < to; c++) {
      if (!isSingleton(system, c)) continue;
      const k = firstEntry(system, c);
      const j = matrix.column[k];
      const limit = constants[first[c]] / matrix.value[k];
      const isEquality = coneOf(system, c) === ZERO;
      if ((isEquality || matrix.value[k] > 0) && limit >= lower.value[j]) {
        lower.value[j] = limit;
        lower.source[j] = c;
      }
      if ((isEquality || matrix.value[k] < 0) && limit <= upper.value[j]) {
        upper.value[j] = limit;
        upper.source[j] = c;
      }
    }
  });
  return { lower, upper };
}

/** Whether the most that `sign` times the row reaches in the box is plainly below 0. */
function fallsShort(system: System, c: number, sign: number, box: Box, tolerance: number): boolean {
  const { start, column, value } = system.matrix;
  const row = system.first[c];
  let most = -sign * system.constants[row];
  let largest = Math.max(1, Math.abs(most));
  for (let k = start[row]; k < start[row + 1]; k++) {
    const coefficient = sign * value[k];
    const term = coefficient * (coefficient > 0 ? box.upper : box.lower).value[column[k]];
    most += term;
    largest = Math.max(largest, Math.abs(term));
  }
  return most < -tolerance * largest;
}
