// Linear constraints and cones on two variables, as shapes.
import type { Constraint } from '../constraints.js';
import type { Point } from '../protocol.js';
import { type Affine, footOn, type Shape, valueAt } from './shapes.js';

/** ‖inside‖ ≤ limit. A half-plane has nothing inside, and an equality has a limit of 0. */
export interface Cone {
  limit: Affine;
  inside: Affine[];
}

export function coneOf({ kind, matrix, constants, first, end }: Constraint): Cone {
  const rows = Array.from({ length: end - first }, (_, offset): Affine => {
    const row = first + offset;
    const affine: Affine = [0, 0, -constants[row]];
    for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++)
      affine[matrix.column[k]] = matrix.value[k];
    return affine;
  });
  const [head, ...inside] = rows;
  if (kind === 'eqlin') return { limit: [0, 0, 0], inside: rows };
  return {
    limit: kind === 'soc' || kind === 'lower' ? head : [-head[0], -head[1], -head[2]],
    inside,
  };
}

export function coneShape({ limit, inside }: Cone): Shape {
  const tangent = (point: Point): Affine => {
    if (inside.length === 0) return limit;
    const norm = inside.reduce((sum, row) => Math.hypot(sum, valueAt(row, point)), 0);
    const plane: Affine = [...limit];
    for (const row of norm > 0 ? inside : []) {
      const slope = valueAt(row, point) / norm;
      for (const k of [0, 1, 2]) plane[k] -= slope * row[k];
    }
    return plane;
  };
  return { tangent, edgeNear: (point) => footOn(tangent(point), point) };
}
