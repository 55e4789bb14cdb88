// Just enough SVG for the examples' pictures and the benchmark's plot.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export type Point = readonly [x: number, y: number];
type Attributes = Record<string, string | number>;

/** From Okabe and Ito's palette, whose colours stay apart for colour-blind readers. */
export const COLOURS = {
  blue: '#0072b2',
  red: '#d55e00',
  green: '#009e73',
  orange: '#e69f00',
  purple: '#cc79a7',
  grey: '#999999',
  ink: '#222222',
};

const MARGIN = { left: 68, right: 24, top: 48, bottom: 52 };

const escape = (text: string): string => text.replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const rounded = (value: number): string => String(Number(value.toFixed(1)));

/** `children` is markup, and attributes are text. */
export function element(name: string, attributes: Attributes, children = ''): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? rounded(value) : escape(value)}"`,
  );
  return `<${name}${written.join('')}${children ? `>${children}</${name}>` : '/>'}`;
}

export const text = ([x, y]: Point, words: string, style: Attributes = {}): string =>
  element('text', { x, y, ...style }, escape(words));

/** Measured in pixels, from the top left. */
export class Picture {
  readonly #parts: string[] = [];

  constructor(
    readonly title: string,
    readonly width: number,
    readonly height: number,
  ) {}

  add(markup: string): void {
    this.#parts.push(markup);
  }

  save(path: string): void {
    const { title, width, height } = this;
    const parts = [
      element('title', {}, escape(title)),
      element('rect', { width, height, fill: 'white' }),
      text([width / 2, 28], title, {
        'text-anchor': 'middle',
        'font-size': 16,
        'font-weight': 600,
      }),
      ...this.#parts,
    ];
    const root = {
      xmlns: 'http://www.w3.org/2000/svg',
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      fill: COLOURS.ink,
      'font-family': 'Helvetica, Arial, sans-serif',
      'font-size': 13,
    };
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `${element('svg', root, `\n${parts.join('\n')}\n`)}\n`);
  }
}

export interface Axis {
  label: string;
  from: number;
  to: number;
  step: number;
  format?: (tick: number) => string;
}

/** A picture with axes, drawn on in the data's own units. */
export class Chart extends Picture {
  readonly #x: Axis;
  readonly #y: Axis;

  constructor(title: string, x: Axis, y: Axis, width = 720, height = 440) {
    super(title, width, height);
    this.#x = x;
    this.#y = y;

    const grid = { 'stroke-width': 1 };
    for (const [value, name] of ticks(x)) {
      this.line(
        [
          [value, y.from],
          [value, y.to],
        ],
        '#e6e6e6',
        grid,
      );
      this.label([value, y.from], name, [0, 18], { 'text-anchor': 'middle' });
    }
    for (const [value, name] of ticks(y)) {
      this.line(
        [
          [x.from, value],
          [x.to, value],
        ],
        '#e6e6e6',
        grid,
      );
      this.label([x.from, value], name, [-8, 4], { 'text-anchor': 'end' });
    }
    const [across, down] = this.#pixel([(x.from + x.to) / 2, (y.from + y.to) / 2]);
    this.add(text([across, height - 12], x.label, { 'text-anchor': 'middle' }));
    this.add(text([-down, 20], y.label, { 'text-anchor': 'middle', transform: 'rotate(-90)' }));
  }

  line(points: readonly Point[], stroke: string, style: Attributes = {}): void {
    const path = points.map((point) => this.#pixel(point).map(rounded).join(',')).join(' ');
    const plain = { fill: 'none', stroke, 'stroke-width': 2, 'stroke-linejoin': 'round' };
    this.add(element('polyline', { points: path, ...plain, ...style }));
  }

  dot(point: Point, radius: number, fill: string): void {
    const [cx, cy] = this.#pixel(point);
    this.add(element('circle', { cx, cy, r: radius, fill }));
  }

  /** `shift` is in pixels, rightwards and downwards. */
  label(point: Point, words: string, shift: Point = [0, 0], style: Attributes = {}): void {
    const [x, y] = this.#pixel(point);
    this.add(text([x + shift[0], y + shift[1]], words, style));
  }

  #pixel([x, y]: Point): Point {
    const share = (value: number, { from, to }: Axis): number => (value - from) / (to - from);
    const right = this.width - MARGIN.right;
    const bottom = this.height - MARGIN.bottom;
    return [
      MARGIN.left + share(x, this.#x) * (right - MARGIN.left),
      bottom - share(y, this.#y) * (bottom - MARGIN.top),
    ];
  }
}

function ticks({ from, to, step, format = String }: Axis): [value: number, name: string][] {
  const found: [number, string][] = [];
  for (let k = Math.ceil(from / step); k * step <= to; k++)
    found.push([k * step, format(k * step)]);
  return found;
}
