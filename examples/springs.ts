// Five masses hang on six springs, and settle where their energy is least.
// A spring is slack when it is shorter than its rest length.
import { columns, diff, dot, Model, pos, rowNorms, square, stack } from 'coneprog/model';

const GRAVITY = 9.807;
export const masses = [2, 1, 3, 2, 1];
export const restLengths = [1, 0.5, 1, 2, 1, 0.5];
const stiffnesses = [40, 80, 120, 160, 200, 240];
export const left = [0, 5];
export const right = [5, 4];

const model = new Model();
const x = model.variable('x', masses.length);
const y = model.variable('y', masses.length);

// One row for each joint: the left anchor, the masses, and the right anchor.
const joints = columns([stack([left[0], x, right[0]]), stack([left[1], y, right[1]])]);
const stretch = pos(rowNorms(diff(joints)).minus(restLengths));
const elasticEnergy = dot(stiffnesses, square(stretch)).dividedBy(2);
model.minimize(dot(masses, y).times(GRAVITY).plus(elasticEnergy));

const solution = model.solve();
if (solution.exitflag !== 1) throw new Error(solution.output.message);

export const positions = solution.value(joints);
console.log(`Least energy: ${solution.fval.toFixed(2)} J`);
masses.forEach((mass, i) => {
  const [across, up] = positions[i + 1];
  console.log(`${mass} kg hangs at (${across.toFixed(2)}, ${up.toFixed(2)})`);
});
