// Chooses what to show of a problem in two variables.
import type { StoredProblem } from '../index.js';
import { constraintsOf, labelOf, variableName } from './constraints.js';
import type { Picture, Point } from './protocol.js';
import { type Box, edgeNear, intersect, type Shape, shapeOf } from './shapes.js';

/** A corner may lie this fraction of the view outside a curve: well under a pixel. */
const FLATNESS = 1e-4;
/** More outlines than this hide the region. */
const MOST_OUTLINES = 24;
/** Past this many rows the picture would keep the result waiting. */
const MOST_ROWS = 5000;
/** A region is sought out to these multiples of the problem's scale. Past them it counts as endless. */
const REACHES = [30, 1000];
/** A length under this fraction of the scale is 0 but for the solver's tolerance. */
const NEGLIGIBLE = 1e-5;
/** Room around what is drawn, as a fraction of its size. */
const PADDING = 0.22;

/** Shapes reach this far past the view, which the browser widens to its own proportions. */
const OVERHANG = 5;

export function pictureOf(
  problem: StoredProblem,
  point: Point | null,
  ray: Point | null,
): Picture | null {
  const { lb, bineq, beq, socConstraints, sense, names } = problem;
  if (lb.length !== 2 || bineq.length + beq.length + socConstraints.length > MOST_ROWS) return null;
  const constraints = [...constraintsOf(problem)];
  if (constraints.reduce((rows, { first, end }) => rows + end - first, 0) > MOST_ROWS) return null;
  const shapes = constraints.map(shapeOf);
  if (!shapes.every(({ limit }) => limit.every(Number.isFinite))) return null;
  const view = chooseView(shapes, point);
  if (
    ![0, 1].every(
      (axis) => view.high[axis] > view.low[axis] && view.high[axis] - view.low[axis] < Infinity,
    )
  )
    return null;
  const canvas = grown(view, OVERHANG);
  const tolerance = FLATNESS * Math.min(...extent(view));
  const improving = sense === 'min' ? -1 : 1;
  const slope = gradient(problem, point ?? [0, 0]);
  return {
    axes: [variableName(0, names), variableName(1, names)],
    ...view,
    region: intersect(canvas, shapes, tolerance),
    constraints: (shapes.length > MOST_OUTLINES ? [] : constraints).map((constraint, index) => ({
      name: labelOf(constraint, names).name,
      shape: intersect(canvas, [shapes[index]], tolerance),
    })),
    point,
    direction: ray ?? [improving * slope[0], improving * slope[1]],
  };
}

/** f + Hx */
function gradient({ f, H }: StoredProblem, point: Point): number[] {
  const slope = Array.isArray(f) ? f.flat() : [...f];
  const { i, j, v } = H?.toJSON() ?? { i: [], j: [], v: [] };
  v.forEach((value, k) => (slope[i[k]] += value * point[j[k]]));
  return slope;
}

function boxAround(points: Point[]): Box {
  const along = (axis: number): number[] => points.map((point) => point[axis]);
  return {
    low: [Math.min(...along(0)), Math.min(...along(1))],
    high: [Math.max(...along(0)), Math.max(...along(1))],
  };
}

function grown({ low, high }: Box, fraction: number, least = 0): Box {
  const [x, y] = extent({ low, high }).map((size) => Math.max(fraction * size, least));
  return { low: [low[0] - x, low[1] - y], high: [high[0] + x, high[1] + y] };
}

function extent({ low, high }: Box): number[] {
  return [high[0] - low[0], high[1] - low[1]];
}

function distance(from: Point, to: Point): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** The whole region if it is bounded. Otherwise the optimum and the nearer constraints. */
function chooseView(shapes: Shape[], point: Point | null): Box {
  const centre = point ?? [0, 0];
  const landmarks = shapes.map((shape) => edgeNear(shape, centre)).filter((edge) => edge !== null);
  const scale = scaleOf(centre, landmarks);
  const outline = (some: Shape[], reach: number): Point[] =>
    intersect(grown(boxAround([centre]), 0, 2 * reach * scale), some, NEGLIGIBLE * reach * scale);
  const within =
    (reach: number) =>
    (corner: Point): boolean =>
      distance(centre, corner) < reach * scale;
  const seen = point ? [point] : [];

  for (const reach of REACHES) {
    const region = outline(shapes, reach);
    if (region.length === 0 || !region.every(within(reach))) continue;
    const box = closeUp(boxAround(region), shapes, NEGLIGIBLE * scale);
    if (box === null) break;
    const whole = boxAround([...seen, box.low, box.high]);
    const [thin, long] = extent(whole).sort((a, b) => a - b);
    const isLine = thin < 2 * FLATNESS * long;
    return grown(whole, PADDING, isLine ? PADDING * long : 0);
  }

  const [reach] = REACHES;
  const region = outline(shapes, reach);
  const bounded = shapes
    .slice(0, MOST_OUTLINES)
    .map((shape) => outline([shape], reach))
    .filter((corners) => corners.every(within(reach)));
  const features = [
    ...seen,
    ...region.filter(within(2)),
    ...landmarks.filter(within(reach)),
    ...bounded.flat(),
  ];
  const margin = region.length > 0 ? scale / 2 : PADDING * scale;
  return grown(boxAround(features.length > 0 ? features : [centre]), PADDING, margin);
}

/** Tightens a box that was found with a coarse tolerance. Null if the region is a single point. */
function closeUp(box: Box, shapes: Shape[], smallest: number): Box | null {
  const size = Math.max(...extent(box));
  const region = size > smallest ? intersect(box, shapes, FLATNESS * size) : [];
  if (region.length === 0) return null;
  const tighter = boxAround(region);
  return Math.max(...extent(tighter)) > size / 2 ? tighter : closeUp(tighter, shapes, smallest);
}

/** The median distance to the origin and the constraints, leaving out those that `centre` is on. */
function scaleOf(centre: Point, landmarks: Point[]): number {
  const toOrigin = distance(centre, [0, 0]);
  const distances = [toOrigin, ...landmarks.map((landmark) => distance(centre, landmark))]
    .filter((length) => length > NEGLIGIBLE * Math.max(1, toOrigin))
    .sort((a, b) => a - b);
  return distances.at(Math.floor((distances.length - 1) / 2)) ?? 1;
}
