// Of all pictures that the noise could have come from, take the one with the least total variation.
// That flattens the noise and keeps the edges.
import { constant, Model, norm, sum } from 'coneprog/model';

export const SIDE = 64;
/** The noise's standard deviation, where 0 is black and 1 is white. */
const NOISE = 0.12;

// A ring that overlaps a square, with noise that is the same on each run.
let seed = 1;
const uniform = (): number => (seed = (seed * 48271) % 2147483647) / 2147483647;
const gaussian = (): number =>
  Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
const axis = Array.from({ length: SIDE }, (_, k) => (k + 0.5) / SIDE);
const clean = axis.map((y) =>
  axis.map((x) => {
    if (Math.abs(Math.hypot(x - 0.62, y - 0.62) - 0.21) < 0.08) return 0.9;
    return Math.min(x, y) > 0.1 && Math.max(x, y) < 0.55 ? 0.55 : 0.15;
  }),
);
export const noisy = clean.map((row) => row.map((shade) => shade + NOISE * gaussian()));

const model = new Model();
const u = model.variable('u', [SIDE, SIDE]);
const slopes = [];
for (let i = 0; i < SIDE; i++) {
  for (let j = 0; j < SIDE; j++) {
    const down = i + 1 < SIDE ? [u.at(i + 1, j).minus(u.at(i, j))] : [];
    const across = j + 1 < SIDE ? [u.at(i, j + 1).minus(u.at(i, j))] : [];
    slopes.push(norm([...down, ...across]));
  }
}
model.minimize(sum(slopes));
model.constrain('fidelity', norm(u.minus(noisy)).le(NOISE * SIDE));

const solution = model.solve();
if (solution.exitflag !== 1) throw new Error(solution.output.message);

export const restored = solution.value(u);
export const error = (picture: number[][]): string =>
  (solution.value(norm(constant(picture).minus(clean))) / SIDE).toFixed(3);
console.log(`Least total variation: ${solution.fval.toFixed(1)}`);
console.log(`RMS error: ${error(noisy)} before, ${error(restored)} after`);
