// Convex shapes in the plane, and their intersection, found by cutting a box down.
import type { Point } from '../protocol.js';

/** a·x + b·y + c. As a half-plane, it is where that is ≥ 0. */
export type Affine = [a: number, b: number, c: number];

export interface Shape {
  /**
   * A half-plane that holds the shape, and excludes `corner` if the shape plainly does. `middle` is
   * that of the polygon being cut, and lengths well under `tolerance` do not matter.
   */
  tangent(corner: Point, middle: Point, tolerance: number): Affine | null;
  /** About the nearest point of its edge, or null where nothing says in which direction. */
  edgeNear(point: Point): Point | null;
}

export interface Box {
  low: Point;
  high: Point;
}

/** Tangents for one curve. A full circle needs about three hundred. */
const MOST_CUTS = 1000;
/** A first round at this many tolerances spares fine cuts along curves that another shape removes. */
const ROUGHER = 50;

export const valueAt = (plane: Affine, point: Point): number =>
  plane[0] * point[0] + plane[1] * point[1] + plane[2];

export function distance(from: Point, to: Point): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

export function between(from: Point, to: Point, fraction: number): Point {
  return [from[0] + fraction * (to[0] - from[0]), from[1] + fraction * (to[1] - from[1])];
}

/** How far `point` lies outside a half-plane. */
export function distanceOutside(plane: Affine | null, point: Point): number {
  const value = plane ? valueAt(plane, point) : 0;
  return plane && value < 0 ? -value / Math.hypot(plane[0], plane[1]) : 0;
}

/** The nearest point of a half-plane's edge, if it has one. */
export function footOn(plane: Affine, point: Point): Point | null {
  const length = Math.hypot(plane[0], plane[1]);
  const step = valueAt(plane, point) / length / length;
  return Number.isFinite(step) ? [point[0] - step * plane[0], point[1] - step * plane[1]] : null;
}

export const stretch = ([x, y]: Point, factor: number): Point => [x, y * factor];

/** The shape with every y multiplied by `factor`. */
export function stretched(shape: Shape, factor: number): Shape {
  return {
    tangent(corner, middle, tolerance) {
      const plane = shape.tangent(
        stretch(corner, 1 / factor),
        stretch(middle, 1 / factor),
        tolerance / Math.max(1, factor),
      );
      return plane && [plane[0], plane[1] / factor, plane[2]];
    },
    edgeNear(point) {
      const edge = shape.edgeNear(stretch(point, 1 / factor));
      return edge && stretch(edge, factor);
    },
  };
}

function cut(polygon: Point[], plane: Affine): Point[] {
  const kept: Point[] = [];
  for (let index = 0; index < polygon.length; index++) {
    const from = polygon[index];
    const to = polygon[(index + 1) % polygon.length];
    const here = valueAt(plane, from);
    const there = valueAt(plane, to);
    if (here >= 0) kept.push(from);
    if (here >= 0 !== there >= 0) kept.push(between(from, to, here / (here - there)));
  }
  return kept;
}

/** The mean of the polygon's outline, which a crowd of corners does not pull aside. */
function middleOf(polygon: Point[]): Point {
  let [x, y, length] = [0, 0, 0];
  let from = polygon[polygon.length - 1];
  for (const to of polygon) {
    const side = Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]);
    x += side * (from[0] + to[0]);
    y += side * (from[1] + to[1]);
    length += side;
    from = to;
  }
  return length > 0 ? [x / length / 2, y / length / 2] : from;
}

/** A polygon that holds what the shapes share within the box, and strays `tolerance` at most. */
export function intersect({ low, high }: Box, shapes: Shape[], tolerance: number): Point[] {
  const box: Point[] = [low, [high[0], low[1]], high, [low[0], high[1]]];
  const rough = shapes.length > 1 ? cutDown(box, shapes, ROUGHER * tolerance) : box;
  return rough.length > 0 ? cutDown(rough, shapes, tolerance) : rough;
}

function cutDown(polygon: Point[], shapes: Shape[], tolerance: number): Point[] {
  let middle = middleOf(polygon);
  for (const shape of shapes) {
    // A cut moves the middle and renumbers the corners, so only a whole round without one ends this.
    for (let [index, passed, cuts] = [0, 0, 0]; passed < polygon.length && cuts < MOST_CUTS;) {
      const corner = polygon[index % polygon.length];
      const plane = shape.tangent(corner, middle, tolerance);
      if (plane === null || !(distanceOutside(plane, corner) > tolerance)) {
        index = (index + 1) % polygon.length;
        passed++;
        continue;
      }
      const [a, b, c] = plane;
      // Cutting a little wide keeps a line or a single point from vanishing.
      polygon = cut(polygon, [a, b, c + (tolerance / 2) * Math.hypot(a, b)]);
      if (polygon.length === 0) return polygon;
      middle = middleOf(polygon);
      passed = 0;
      cuts++;
    }
  }
  return polygon;
}
