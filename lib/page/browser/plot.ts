// The live logarithmic plot of the three measures.
import uPlot from 'uplot';
import { readable } from '../../support/readable.js';
import type { Progress } from '../protocol.js';

const HEIGHT = 280;

const MOST_TICKS = 8;
/** Room for "1,000,000". */
const PIXELS_PER_TICK = 70;
/** Whole numbers only, up to more iterations than a solve gets through. */
const ITERATION_STEPS = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((power) =>
  [1, 2, 5].map((step) => step * 10 ** power),
);
const FEWEST_ITERATIONS_SHOWN = 4;
/** The decades in view before there is anything to show. */
const EMPTY_RANGE = [1e-8, 1];
const MEASURES = [
  { key: 'primalfeasibility', label: 'Primal infeasibility', colour: '--primal' },
  { key: 'dualfeasibility', label: 'Dual infeasibility', colour: '--dual' },
  { key: 'dualitygap', label: 'Duality gap', colour: '--gap' },
] as const;

const themed = (name: string) => (): string =>
  getComputedStyle(document.documentElement).getPropertyValue(name);
const exponent = (value: number): number => Math.round(Math.log10(value));

function decadeRange(_plot: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax {
  const first = Math.floor(Math.log10(low ?? EMPTY_RANGE[0]));
  const last = Math.ceil(Math.log10(high ?? EMPTY_RANGE[1]));
  return [10 ** first, 10 ** Math.max(last, first + 1)];
}

function decadeTicks(_plot: uPlot, _axis: number, low: number, high: number): number[] {
  const step = Math.ceil((exponent(high) - exponent(low)) / MOST_TICKS);
  const ticks = [];
  for (let power = Math.ceil(exponent(low) / step) * step; power <= exponent(high); power += step) {
    ticks.push(10 ** power);
  }
  return ticks;
}

export class ConvergencePlot {
  private readonly plot: uPlot;
  private rows: Progress[] = [];
  private frame = 0;

  constructor(container: HTMLElement) {
    const axis: uPlot.Axis = {
      stroke: themed('--muted'),
      font: `12px ${getComputedStyle(container).fontFamily}`,
      grid: { stroke: themed('--line'), width: 1 },
      ticks: { show: false },
    };
    // With the pointer elsewhere, the legend shows the newest row.
    const rowAt = (index: number | null): Progress | undefined => this.rows.at(index ?? -1);
    const series = MEASURES.map(({ key, label, colour }): uPlot.Series => ({
      label,
      stroke: themed(colour),
      width: 2,
      points: { size: 5, fill: themed(colour) },
      value: (_plot, _value, _series, index) => readable(rowAt(index)?.[key] ?? null, 2),
    }));
    this.plot = new uPlot(
      {
        width: container.clientWidth,
        height: HEIGHT,
        padding: [10, 10, 0, 0],
        cursor: { y: false, drag: { x: false, y: false } },
        scales: {
          x: {
            time: false,
            range: (_plot, _low, high) => [0, Math.max(high, FEWEST_ITERATIONS_SHOWN)],
          },
          y: { distr: 3, range: decadeRange },
        },
        axes: [
          { ...axis, size: 30, space: PIXELS_PER_TICK, incrs: ITERATION_STEPS },
          {
            ...axis,
            size: 48,
            splits: decadeTicks,
            filter: (_plot, ticks) => ticks,
            values: (_plot, ticks) =>
              ticks.map((tick) => (tick === 1 ? '1' : `1e${exponent(tick)}`)),
          },
        ],
        series: [
          {
            label: 'Iteration',
            value: (_plot, _value, _series, index) => rowAt(index)?.iteration ?? '–',
          },
          ...series,
        ],
      },
      this.data(),
      container,
    );
    new ResizeObserver(() =>
      this.plot.setSize({ width: container.clientWidth, height: HEIGHT }),
    ).observe(container);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.plot.redraw());
  }

  clear(): void {
    this.rows = [];
    this.drawSoon();
  }

  add(row: Progress): void {
    this.rows.push(row);
    this.drawSoon();
  }

  private drawSoon(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.plot.setData(this.data()));
  }

  private data(): uPlot.AlignedData {
    // An exact 0 has no logarithm, so it sits on the bottom edge, a decade below all else.
    const least = this.rows
      .flatMap((row) => MEASURES.map(({ key }) => row[key] || 1))
      .reduce((a, b) => Math.min(a, b), 1);
    const floor = 10 ** (Math.floor(Math.log10(least)) - 1);
    const drawn = (value: number | null): number | null => (value === 0 ? floor : value);
    return [
      this.rows.map((row) => row.iteration),
      ...MEASURES.map(({ key }) => this.rows.map((row) => drawn(row[key]))),
    ];
  }
}
