// Chooses what part of the plane to show.
import type { Point } from '../protocol.js';
import { type Box, distance, intersect, type Shape, stretch, stretched } from './shapes.js';

/** A corner may lie this fraction of the view outside a curve: well under a pixel. */
export const FLATNESS = 1e-4;
/** More outlines than this hide the region. */
export const MOST_OUTLINES = 24;
/** A region is sought out to these multiples of the problem's scale. Past them it counts as endless. */
const REACHES = [30, 1000];
/** A length under this fraction of the scale is 0 but for the solver's tolerance. */
const NEGLIGIBLE = 1e-5;
/** A region under this fraction of the scale is a single point but for rounding. */
const POINTLIKE = 1e-10;
/** Room around what is drawn, as a fraction of its size. */
const PADDING = 0.22;
/** A region this much thinner than it is long may owe its width to `FLATNESS`. */
const THINNEST = 20 * FLATNESS;
/** Where the variables' units differ this much, the region is found only with y stretched to match. */
const STRETCHES = [1e3, 1e-3, 1e6, 1e-6];

function boxAround(points: Point[]): Box {
  const along = (axis: number): number[] => points.map((point) => point[axis]);
  return {
    low: [Math.min(...along(0)), Math.min(...along(1))],
    high: [Math.max(...along(0)), Math.max(...along(1))],
  };
}

export function grown({ low, high }: Box, fraction: number, least = 0): Box {
  const [x, y] = extent({ low, high }).map((size) => Math.max(fraction * size, least));
  return { low: [low[0] - x, low[1] - y], high: [high[0] + x, high[1] + y] };
}

export function extent({ low, high }: Box): Point {
  return [high[0] - low[0], high[1] - low[1]];
}

/** The whole region if it is bounded. Otherwise the optimum and the nearer constraints. */
export function chooseView(shapes: Shape[], point: Point | null): Box {
  const plain = new Survey(shapes, point);
  const whole = plain.wholeRegion();
  if (whole && !whole.isLine) return whole.view;
  for (const factor of STRETCHES) {
    const survey = new Survey(
      shapes.map((shape) => stretched(shape, factor)),
      point && stretch(point, factor),
    );
    const found = survey.wholeRegion();
    if (found && !found.isLine) return stretchBox(found.view, 1 / factor);
  }
  return whole?.view ?? plain.surroundings();
}

export function stretchBox({ low, high }: Box, factor: number): Box {
  return { low: stretch(low, factor), high: stretch(high, factor) };
}

/** The shapes as seen from the solver's point, or without one from the origin. */
class Survey {
  private readonly centre: Point;
  private readonly seen: Point[];
  private readonly landmarks: Point[];
  private readonly scale: number;

  constructor(
    private readonly shapes: Shape[],
    point: Point | null,
  ) {
    this.centre = point ?? [0, 0];
    this.seen = point ? [point] : [];
    this.landmarks = shapes
      .map((shape) => shape.edgeNear(this.centre))
      .filter((edge) => edge !== null);
    this.scale = scaleOf(this.centre, this.landmarks);
  }

  /** Null if the region is empty, endless or a single point. */
  wholeRegion(): { view: Box; isLine: boolean } | null {
    for (const reach of REACHES) {
      const region = this.outline(this.shapes, reach);
      if (region.length === 0 || !region.every(this.within(reach))) continue;
      const box = closeUp(boxAround(region), this.shapes, POINTLIKE * this.scale);
      if (box === null) return null;
      const whole = boxAround([...this.seen, box.low, box.high]);
      const isLine = Math.min(...extent(box)) < THINNEST * Math.max(...extent(box));
      const margin = isLine ? PADDING * Math.max(...extent(whole)) : 0;
      return { view: grown(whole, PADDING, margin), isLine };
    }
    return null;
  }

  surroundings(): Box {
    const [reach] = REACHES;
    const region = this.outline(this.shapes, reach);
    const bounded = this.shapes
      .slice(0, MOST_OUTLINES)
      .map((shape) => this.outline([shape], reach))
      .filter((corners) => corners.every(this.within(reach)));
    const features = [
      ...this.seen,
      ...region.filter(this.within(2)),
      ...this.landmarks.filter(this.within(reach)),
      ...bounded.flat(),
    ];
    const margin = region.length > 0 ? this.scale / 2 : PADDING * this.scale;
    return grown(boxAround(features.length > 0 ? features : [this.centre]), PADDING, margin);
  }

  private outline(shapes: Shape[], reach: number): Point[] {
    const radius = reach * this.scale;
    return intersect(grown(boxAround([this.centre]), 0, 2 * radius), shapes, NEGLIGIBLE * radius);
  }

  private within(reach: number): (corner: Point) => boolean {
    return (corner) => distance(this.centre, corner) < reach * this.scale;
  }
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
