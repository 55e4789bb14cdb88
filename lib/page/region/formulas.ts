// A convex constraint as a shape, from nothing but its values. So it serves every function of the layer.
import type { Point } from '../protocol.js';
import { type Affine, between, distance, distanceOutside, footOn, type Shape } from './shapes.js';

/**
 * At a point, the values of concave functions that the shape keeps at 0 or above. The list ends with
 * the first that is not, since the later ones are defined only where the earlier ones hold.
 */
export type Slacks = (point: Point) => number[];

/** The step of a difference, as a fraction of the tolerance: short of most kinks, and clear of rounding. */
const STEP = 1e-2;
/** Where no tolerance is known yet, it is this fraction of the distance from the origin. */
const RELATIVE_TOLERANCE = 1e-4;
/** Slopes on the two sides of a point that differ by more than this fraction have a kink between them. */
const SMOOTH = 1e-4;
/** Each new try at a slope takes a step this many times shorter, for a curve that is sharp. */
const SHORTENING = 5;
/** A shorter step than this fraction of a coordinate would be lost in its rounding. */
const SHORTEST_STEP = 1e3 * Number.EPSILON;
/** Where a slope is tried, in steps from the point. No line of a simple slope joins two of them. */
const NUDGES: Point[] = [
  [0, 0],
  [7.3, 3.1],
  [-3.7, 8.9],
  [-9.7, -4.3],
  [4.7, -11.3],
];
/** The edge is sought on rings from `first` to `last`, each `growth` times the one before. */
const RINGS = { first: 1e-9, last: 1e15, growth: 4, points: 8 };
/** A step towards a curve x^p gains 1/p of the way, and these are enough for a landmark. */
const MOST_STEPS = 60;

/** The slope of `f` by central differences, and by what fraction of it the one-sided ones differ. */
export function slopeAt(
  f: (point: Point) => number,
  [x, y]: Point,
  [dx, dy]: Point,
): { value: number; slope: Point; bend: number } {
  const value = f([x, y]);
  const [right, left, up, down] = [f([x + dx, y]), f([x - dx, y]), f([x, y + dy]), f([x, y - dy])];
  const [across, along] = [right - left, up - down];
  const second = Math.hypot(right + left - 2 * value, up + down - 2 * value);
  const bend = second === 0 ? 0 : (2 * second) / Math.hypot(across, along);
  return { value, slope: [across / (x + dx - (x - dx)), along / (y + dy - (y - dy))], bend };
}

export function formulaShape(slacks: Slacks): Shape {
  let lastMiddle: { point: Point; isInside: boolean } | null = null;
  let lastInside: Point | null = null;

  function holds(point: Point): boolean {
    const isInside = slacks(point).every((slack) => slack >= 0);
    if (isInside) lastInside = point;
    return isInside;
  }

  /** The middle stays the same from one corner to the next, until there is a cut. */
  function holdsMiddle(middle: Point): boolean {
    if (lastMiddle === null || distance(lastMiddle.point, middle) > 0)
      lastMiddle = { point: middle, isInside: holds(middle) };
    return lastMiddle.isInside;
  }

  /** The tangent of the function that `point` breaks. A slope across a kink would cut into the shape. */
  function tangentAt(point: Point, tolerance: number): Affine | null {
    const broken = slacks(point).length - 1;
    const slack = (at: Point): number => slacks(at)[broken] ?? NaN;
    let best: { plane: Affine | null; bend: number } = { plane: null, bend: Infinity };
    for (const [tries, [right, up]] of NUDGES.entries()) {
      const step = (STEP * tolerance) / SHORTENING ** tries;
      const [dx, dy] = point.map((size) => Math.max(step, SHORTEST_STEP * Math.abs(size)));
      const [x, y] = [point[0] + right * dx, point[1] + up * dy];
      const { value, slope, bend } = slopeAt(slack, [x, y], [dx, dy]);
      if (bend < best.bend) best = { plane: [...slope, value - slope[0] * x - slope[1] * y], bend };
      if (bend <= SMOOTH) break;
    }
    return best.plane;
  }

  /** A point just outside the edge, on the way between the two. */
  function crossing(inside: Point, outside: Point, tolerance: number): Point {
    for (let gap = distance(inside, outside); gap > tolerance / 2; gap /= 2) {
      const half = between(inside, outside, 1 / 2);
      if (holds(half)) inside = half;
      else outside = half;
    }
    return outside;
  }

  /** A tangent at the edge itself cuts deepest, and stays clear of poles and overflow. */
  function tangentOnWay(inside: Point, corner: Point, tolerance: number): Affine | null {
    // Most corners are near the edge, so the search starts from there.
    let outside = corner;
    for (let share = tolerance / distance(corner, inside); ; share *= RINGS.growth) {
      const next = share > 0 && share < 1 ? between(corner, inside, share) : inside;
      if (next !== inside && !holds(next)) outside = next;
      else
        return outside === corner ? null : tangentAt(crossing(next, outside, tolerance), tolerance);
    }
  }

  function edgeOnRings(point: Point): Point | null {
    const isInside = holds(point);
    for (let radius = RINGS.first; radius < RINGS.last; radius *= RINGS.growth) {
      for (let k = 0; k < RINGS.points; k++) {
        const angle = (2 * Math.PI * k) / RINGS.points;
        const on: Point = [
          point[0] + radius * Math.cos(angle),
          point[1] + radius * Math.sin(angle),
        ];
        if (holds(on) === isInside) continue;
        const [inside, outside] = isInside ? [point, on] : [on, point];
        return crossing(inside, outside, RELATIVE_TOLERANCE * radius);
      }
    }
    return null;
  }

  /** Newton's method, for a shape that is too small for the rings to meet. */
  function edgeDownhill(point: Point): Point | null {
    for (let steps = 0; steps < MOST_STEPS && !holds(point); steps++) {
      const plane = tangentAt(point, RELATIVE_TOLERANCE * (distance(point, [0, 0]) || 1));
      const foot = plane && footOn(plane, point);
      if (foot === null) return null;
      point = foot;
    }
    return point;
  }

  return {
    tangent(corner, middle, tolerance) {
      if (holds(corner)) return null;
      if (holdsMiddle(middle)) return tangentOnWay(middle, corner, tolerance);
      const [one, other] = [tangentAt(middle, tolerance), tangentAt(corner, tolerance)];
      const deeper = distanceOutside(one, corner) > distanceOutside(other, corner) ? one : other;
      if (distanceOutside(deeper, corner) > tolerance || lastInside === null) return deeper;
      return tangentOnWay(lastInside, corner, tolerance);
    },
    edgeNear: (point) => edgeOnRings(point) ?? (holds(point) ? null : edgeDownhill(point)),
  };
}
