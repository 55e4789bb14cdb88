// Runs ../denoising.ts, and draws its answer.
import { error, noisy, restored, SIDE } from '../denoising.js';
import { Picture, element, text } from './drawing.js';

/** One path for each shade of grey, which is far shorter than one square for each pixel. */
function paths(pixels: number[][]): string {
  const strokes = new Map<number, string>();
  pixels.flat().forEach((value, i) => {
    const shade = Math.round(100 * Math.min(Math.max(value, 0), 1));
    strokes.set(shade, `${strokes.get(shade) ?? ''}M${i % SIDE} ${Math.floor(i / SIDE)}h1`);
  });
  return [...strokes]
    .map(([shade, d]) => element('path', { stroke: `rgb(${shade}%,${shade}%,${shade}%)`, d }))
    .join('');
}

const picture = new Picture('Total-variation denoising', 720, 352);
const panels = { Noisy: noisy, Restored: restored };
Object.entries(panels).forEach(([name, pixels], i) => {
  const left = 84 + 296 * i;
  const transform = `translate(${left} 54) scale(4)`;
  picture.add(element('g', { transform, 'shape-rendering': 'crispEdges' }, paths(pixels)));
  const caption = `${name}: RMS error ${error(pixels)}`;
  picture.add(text([left + 2 * SIDE, 332], caption, { 'text-anchor': 'middle' }));
});
picture.save(process.argv[2] ?? 'build/denoising.svg');
