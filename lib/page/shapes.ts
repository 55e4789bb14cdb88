// Constraints on two variables as convex shapes, and their intersection, found by cutting a box down.
import type { Constraint } from './constraints.js';
import type { Point } from './protocol.js';

/** a·x + b·y + c */
type Affine = [a: number, b: number, c: number];

/** ‖inside‖ ≤ limit. A half-plane has nothing inside, and an equality has a limit of 0. */
export interface Shape {
  limit: Affine;
  inside: Affine[];
}

export interface Box {
  low: Point;
  high: Point;
}

/** Tangents for one curve. A full circle needs about a hundred. */
const MOST_CUTS = 400;

export function shapeOf({ kind, matrix, constants, first, end }: Constraint): Shape {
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

const valueAt = ([a, b, c]: Affine, [x, y]: Point): number => a * x + b * y + c;

/** A half-plane (where the result is ≥ 0) that holds the shape, and excludes `point` if the shape does. */
function tangent({ limit, inside }: Shape, point: Point): Affine {
  const norm = inside.reduce((sum, row) => Math.hypot(sum, valueAt(row, point)), 0);
  const plane: Affine = [...limit];
  for (const row of norm > 0 ? inside : []) {
    const slope = valueAt(row, point) / norm;
    for (const k of [0, 1, 2]) plane[k] -= slope * row[k];
  }
  return plane;
}

/** How far `point` lies outside a half-plane. */
function distanceOutside(plane: Affine, point: Point): number {
  const value = valueAt(plane, point);
  return value >= 0 ? 0 : -value / Math.hypot(plane[0], plane[1]);
}

function cut(polygon: Point[], plane: Affine): Point[] {
  return polygon.flatMap((from, index): Point[] => {
    const to = polygon[(index + 1) % polygon.length];
    const [here, there] = [valueAt(plane, from), valueAt(plane, to)];
    const kept = here >= 0 ? [from] : [];
    if (here >= 0 === there >= 0) return kept;
    const fraction = here / (here - there);
    return [
      ...kept,
      [from[0] + fraction * (to[0] - from[0]), from[1] + fraction * (to[1] - from[1])],
    ];
  });
}

/** A polygon that holds what the shapes share within the box, and strays `tolerance` at most. */
export function intersect({ low, high }: Box, shapes: Shape[], tolerance: number): Point[] {
  let polygon: Point[] = [low, [high[0], low[1]], high, [low[0], high[1]]];
  for (const shape of shapes) {
    for (let cuts = 0; cuts < MOST_CUTS; cuts++) {
      const outside = polygon.find(
        (corner) => distanceOutside(tangent(shape, corner), corner) > tolerance,
      );
      if (outside === undefined) break;
      const [a, b, c] = tangent(shape, outside);
      // Cutting a little wide keeps a line or a single point from vanishing.
      polygon = cut(polygon, [a, b, c + (tolerance / 2) * Math.hypot(a, b)]);
    }
  }
  return polygon;
}

/** About the nearest point of a shape's edge, or null where nothing says in which direction. */
export function edgeNear(shape: Shape, point: Point): Point | null {
  const plane = tangent(shape, point);
  const step = valueAt(plane, point) / (plane[0] ** 2 + plane[1] ** 2);
  return Number.isFinite(step) ? [point[0] - step * plane[0], point[1] - step * plane[1]] : null;
}
