// Runs ../landing.ts, and draws its answer.
import { GLIDE_SLOPE, positions, sizes, THRUST, thrusts } from '../landing.js';
import { COLOURS, Chart, type Point } from './drawing.js';

const chart = new Chart(
  'The landing that burns the least fuel, seen from the south',
  { label: 'East of the pad (m)', from: -2000, to: 200, step: 500 },
  { label: 'Height (m)', from: -100, to: 1600, step: 500 },
  720,
  585,
);
const edge: Point = [-2000, 2000 * Math.tan(GLIDE_SLOPE)];
chart.line([edge, [0, 0], [-2000, 0]], 'none', { fill: COLOURS.grey, opacity: 0.2 });
chart.label([-1950, 60], 'below the glide slope');

const path = positions.map(([east, , height]): Point => [east, height]);
const METRES_OF_FLAME = 18; // For each m/s² of thrust.
for (let k = 0; k < thrusts.length; k += 3) {
  const [[x, y], [east, , up]] = [path[k], thrusts[k]];
  const colour = sizes[k] > 0.99 * THRUST.most ? COLOURS.red : COLOURS.orange;
  chart.line([path[k], [x - METRES_OF_FLAME * east, y - METRES_OF_FLAME * up]], colour);
}
chart.line(path, COLOURS.blue);
chart.dot(path[0], 5, COLOURS.blue);
chart.label(path[0], 'start', [10, 4]);
chart.dot([0, 0], 5, COLOURS.ink);
chart.label([0, 0], 'pad', [10, 4]);
chart.label([-480, 1400], 'exhaust at full thrust', [0, 0], { fill: COLOURS.red });
chart.label([-480, 1400], 'exhaust when throttled', [0, 20], { fill: COLOURS.orange });
chart.save(process.argv[2] ?? 'build/landing.svg');
