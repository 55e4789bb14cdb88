// A lander is moving away from its pad on Mars, and must touch down there with the least fuel.
// Units are SI, thrust is per kilogram, and each row holds east, north and up.
import { columns, diff, Model, repeat, rowNorms, sum } from 'coneprog/model';

const STEPS = 130;
const DURATION = 65;
const GRAVITY = 3.71;
export const THRUST = { least: 2.6, most: 7 };
const MOST_TILT = (45 * Math.PI) / 180;
export const GLIDE_SLOPE = (20 * Math.PI) / 180;
const dt = DURATION / STEPS;

const model = new Model();
const position = model.variable('position', [STEPS + 1, 3]);
const velocity = model.variable('velocity', [STEPS + 1, 3]);
const thrust = model.variable('thrust', [STEPS, 3]);
// A floor on ‖thrust‖ is not convex, so it goes on burn ≥ ‖thrust‖. At the optimum the two are equal.
const burn = model.variable('burn', STEPS, { lb: THRUST.least, ub: THRUST.most });

const acceleration = thrust.minus(repeat([0, 0, GRAVITY], STEPS));
const meanVelocity = velocity.slice(0, STEPS).plus(velocity.slice(1)).dividedBy(2);
model.constrain('acceleration', diff(velocity).eq(acceleration.times(dt)));
model.constrain('motion', diff(position).eq(meanVelocity.times(dt)));
model.constrain('start', position.row(0).eq([-1500, 200, 1500]));
model.constrain('startSpeed', velocity.row(0).eq([-15, 10, -55]));
model.constrain('onPad', position.row(STEPS).eq(0));
model.constrain('atRest', velocity.row(STEPS).eq(0));

const range = rowNorms(columns([position.column(0), position.column(1)]));
model.constrain('terrain', range.times(Math.tan(GLIDE_SLOPE)).le(position.column(2)));
model.constrain('engine', rowNorms(thrust).le(burn));
model.constrain('upright', burn.times(Math.cos(MOST_TILT)).le(thrust.column(2)));
model.minimize(sum(burn).times(dt));

const solution = model.solve();
if (solution.exitflag !== 1) throw new Error(solution.output.message);

export const positions = solution.value(position);
export const thrusts = solution.value(thrust);
export const sizes = solution.value(rowNorms(thrust));
console.log(`Least Δv: ${solution.fval.toFixed(1)} m/s in ${DURATION} s`);
console.log(`Thrust: ${Math.min(...sizes).toFixed(2)} to ${Math.max(...sizes).toFixed(2)} m/s²`);
