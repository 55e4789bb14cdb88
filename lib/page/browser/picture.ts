// Draws a problem in two variables.
import { readable } from '../../support/readable.js';
import type { Picture, Point } from '../protocol.js';
import { element, svg } from './dom.js';

const HEIGHT = 290;
const MARGIN = { left: 46, right: 8, top: 20, bottom: 36 };
const PIXELS_PER_TICK = 60;
/** Circles stay round unless the view is stretched more than this. */
const MOST_STRETCH = 4;
const ARROW = { length: 34, head: 7 };

function ticks(low: number, high: number, pixels: number): number[] {
  const rough = ((high - low) * PIXELS_PER_TICK) / pixels;
  const decade = 10 ** Math.round(Math.log10(rough));
  const step =
    rough / decade > Math.SQRT2 ? 2 * decade : rough / decade < Math.SQRT1_2 ? decade / 2 : decade;
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step);
}

/** The map from the problem's plane to the pixels of the plotting area. */
class View {
  private readonly centre: number[];
  readonly scale: number[];

  constructor(
    { low, high }: Picture,
    readonly size: Point,
  ) {
    this.centre = [0, 1].map((axis) => (low[axis] + high[axis]) / 2);
    const fit = [0, 1].map((axis) => size[axis] / (high[axis] - low[axis]));
    const least = Math.min(...fit);
    this.scale = Math.max(...fit) <= MOST_STRETCH * least ? [least, least] : fit;
  }

  pixel([x, y]: Point): Point {
    return [
      this.size[0] / 2 + (x - this.centre[0]) * this.scale[0],
      this.size[1] / 2 - (y - this.centre[1]) * this.scale[1],
    ];
  }

  /** A direction of the plane, as a unit vector on the screen. */
  heading([x, y]: Point): Point {
    const [right, down] = [x * this.scale[0], -y * this.scale[1]];
    return [right / Math.hypot(right, down), down / Math.hypot(right, down)];
  }

  ticks(axis: number): number[] {
    const reach = this.size[axis] / 2 / this.scale[axis];
    return ticks(this.centre[axis] - reach, this.centre[axis] + reach, this.size[axis]);
  }

  points(shape: Point[]): string {
    return shape.map((point) => this.pixel(point).join(',')).join(' ');
  }
}

function axes(view: View, names: Picture['axes']): SVGElement[] {
  const [width, height] = view.size;
  return [
    ...view.ticks(0).flatMap((value) => {
      const [x] = view.pixel([value, 0]);
      return [
        svg('path', { class: 'grid', d: `M${x} 0V${height}` }),
        svg('text', { x, y: height + 16, 'text-anchor': 'middle' }, readable(value)),
      ];
    }),
    ...view.ticks(1).flatMap((value) => {
      const [, y] = view.pixel([0, value]);
      return [
        svg('path', { class: 'grid', d: `M0 ${y}H${width}` }),
        svg('text', { x: -6, y: y + 4, 'text-anchor': 'end' }, readable(value)),
      ];
    }),
    svg('text', { class: 'axis', x: width, y: height + 32, 'text-anchor': 'end' }, names[0]),
    svg('text', { class: 'axis', x: 0, y: -8 }, names[1]),
  ];
}

function arrow([x, y]: Point, [dx, dy]: Point): SVGElement {
  const { length, head } = ARROW;
  const tip = `${x + length * dx} ${y + length * dy}`;
  const barb = (side: number): string =>
    `M${tip}l${-head * (dx + (side * dy) / 2)} ${-head * (dy - (side * dx) / 2)}`;
  return svg('path', { class: 'arrow', d: `M${x} ${y}L${tip}${barb(1)}${barb(-1)}` });
}

function objective(view: View, { point, direction, region, low, high }: Picture): SVGElement[] {
  const hasDirection = direction.some((entry) => entry !== 0);
  if (point === null) {
    if (region.length === 0 || !hasDirection) return [];
    const mean = (axis: number): number =>
      region.reduce(
        (sum, corner) => sum + Math.min(high[axis], Math.max(low[axis], corner[axis])),
        0,
      ) / region.length;
    return [arrow(view.pixel([mean(0), mean(1)]), view.heading(direction))];
  }
  const [x, y] = view.pixel(point);
  const dot = svg(
    'circle',
    { class: 'point', cx: x, cy: y, r: 6 },
    svg('title', {}, point.map((v) => readable(v)).join(', ')),
  );
  if (!hasDirection) return [dot];
  const [dx, dy] = view.heading([-direction[1], direction[0]]);
  const reach = view.size[0] + view.size[1];
  const level = `M${x - reach * dx} ${y - reach * dy}L${x + reach * dx} ${y + reach * dy}`;
  return [svg('path', { class: 'level', d: level }), arrow([x, y], [-dy, dx]), dot];
}

function caption({ point, region }: Picture, exitflag: number): string {
  if (exitflag === -2)
    return 'Each shape is what one constraint allows. No point lies in all of them.';
  if (exitflag === -3) return 'Along the arrow, the objective improves for ever.';
  if (point === null) return region.length > 0 ? 'The shaded points meet every constraint.' : '';
  const dot = exitflag === 1 ? 'optimum' : 'best point so far';
  return `The dot is the ${dot}. The objective is level along the dashes and improves along the arrow.`;
}

export function drawPicture(container: HTMLElement, picture: Picture, exitflag: number): void {
  const width = container.clientWidth;
  if (width <= MARGIN.left + MARGIN.right) return;
  const view = new View(picture, [
    width - MARGIN.left - MARGIN.right,
    HEIGHT - MARGIN.top - MARGIN.bottom,
  ]);
  const outlines = picture.constraints.map(({ name, shape }) =>
    svg('polygon', { class: 'constraint', points: view.points(shape) }, svg('title', {}, name)),
  );
  // An inner svg element clips what it holds.
  const area = svg(
    'svg',
    { width: view.size[0], height: view.size[1], class: exitflag === -2 ? 'apart' : '' },
    ...outlines,
    svg('polygon', { class: 'region', points: view.points(picture.region) }),
    ...objective(view, picture),
  );
  const frame = svg(
    'g',
    { transform: `translate(${MARGIN.left} ${MARGIN.top})` },
    ...axes(view, picture.axes),
    area,
  );
  container.replaceChildren(
    svg('svg', { height: HEIGHT, role: 'img', 'aria-label': 'The feasible region' }, frame),
    element('p', { className: 'note' }, caption(picture, exitflag)),
  );
}
