// Runs ../springs.ts, and draws its answer.
import { left, masses, positions, restLengths, right } from '../springs.js';
import { COLOURS, Chart, type Point } from './drawing.js';

const joints = positions.map(([x, y]): Point => [x, y]);

/** A zigzag between two points, with a straight piece at each end. */
function coil([x0, y0]: Point, [x1, y1]: Point, corners: number): Point[] {
  const swing = 0.06 / Math.hypot(x1 - x0, y1 - y0);
  return Array.from({ length: corners + 1 }, (_, k) => {
    const along = k / corners;
    const aside = k < 3 || k > corners - 3 ? 0 : swing * (-1) ** k;
    return [x0 + along * (x1 - x0) - aside * (y1 - y0), y0 + along * (y1 - y0) + aside * (x1 - x0)];
  });
}

const chart = new Chart(
  'Five masses on six springs, at rest',
  { label: 'x (m)', from: -0.5, to: 5.5, step: 1 },
  { label: 'y (m)', from: 0.8, to: 5.3, step: 1 },
  720,
  571,
);
restLengths.forEach((restLength, i) => {
  chart.line(coil(joints[i], joints[i + 1], 8 + 12 * restLength), COLOURS.grey);
});
for (const anchor of [left, right]) chart.dot([anchor[0], anchor[1]], 6, COLOURS.ink);
masses.forEach((mass, i) => {
  chart.dot(joints[i + 1], 12 + 3 * mass, COLOURS.blue);
  chart.label(joints[i + 1], `${mass} kg`, [0, 4], { 'text-anchor': 'middle', fill: 'white' });
});
chart.save(process.argv[2] ?? 'build/springs.svg');
