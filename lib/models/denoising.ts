import { Model, norm, sum } from '../model.js';
import { tabulate } from './arrays.js';
import { type Generated, generated } from './generated.js';
import { Random } from './random.js';

/** The noise's standard deviation, where 0 is black and 1 is white. */
const NOISE = 0.12;

/** Pictures are stored row after row. */
export interface Denoising extends Generated {
  clean: number[];
  noisy: number[];
  /** How far from `noisy` the answer may be: the expected norm of the noise. */
  radius: number;
  restored(solution: Float64Array): Float64Array;
}

/** The brightness, in the unit square or cube, of a ring that overlaps a box on a dark ground. */
function scene(point: readonly number[]): number {
  const distance = Math.hypot(...point.map((coordinate) => coordinate - 0.62));
  if (distance > 0.13 && distance < 0.29) return 0.9;
  return point.every((coordinate) => coordinate > 0.1 && coordinate < 0.55) ? 0.55 : 0.15;
}

/**
 * The picture (2 axes) or scan (3 axes) of least total variation near a noisy one: a small cone for
 * each cell, one wide cone, and a factor with much fill.
 *
 *     minimise Σ ‖∇u‖   subject to   ‖u − noisy‖ ≤ radius
 */
export function denoising(side: number, axes: 2 | 3 = 2, seed = 0): Denoising {
  const cells = side ** axes;
  const strides = tabulate(axes, (axis) => side ** axis);
  const coordinate = (cell: number, stride: number): number => Math.floor(cell / stride) % side;

  const random = new Random(seed);
  const clean = tabulate(cells, (cell) =>
    scene(strides.map((stride) => (coordinate(cell, stride) + 0.5) / side)),
  );
  const noisy = clean.map((value) => value + random.normal(NOISE));
  const radius = NOISE * Math.sqrt(cells);

  const model = new Model();
  const u = model.variable('u', cells);
  const pixels = tabulate(cells, (cell) => u.at(cell));
  // The last cell has no neighbour ahead of it.
  const slopes = tabulate(cells - 1, (cell) =>
    norm(
      strides
        .filter((stride) => coordinate(cell, stride) < side - 1)
        .map((stride) => pixels[cell + stride].minus(pixels[cell])),
    ),
  );
  model.minimize(sum(slopes));
  model.constrain('fidelity', norm(u.minus(noisy)).le(radius));

  return { ...generated(model), clean, noisy, radius, restored: (x) => x.subarray(0, cells) };
}
