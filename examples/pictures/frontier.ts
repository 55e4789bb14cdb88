// Runs ../frontier.ts, and draws its answer.
import { frontier, loadings, ownRisks, returns } from '../frontier.js';
import { COLOURS, Chart, type Point } from './drawing.js';

const chart = new Chart(
  'The efficient frontier of 200 assets',
  { label: 'Risk: standard deviation of the yearly return (%)', from: 0, to: 45, step: 5 },
  { label: 'Expected yearly return (%)', from: 0, to: 14, step: 2 },
);
returns.forEach((mean, i) => {
  chart.dot([100 * Math.hypot(ownRisks[i], ...loadings[i]), 100 * mean], 2.5, COLOURS.grey);
});
const curve = frontier.map(({ risk, expectedReturn }): Point => [100 * risk, 100 * expectedReturn]);
chart.line(curve, COLOURS.blue);
for (const point of curve) chart.dot(point, 3, COLOURS.blue);
chart.label([5.5, 12.3], 'best portfolios, one solve each', [0, 0], { fill: COLOURS.blue });
chart.label([35.5, 2.7], 'single assets', [0, 0], { fill: '#666666' });
chart.save(process.argv[2] ?? 'build/frontier.svg');
