import { columns, diff, Model, rowNorms, sum } from '../model.js';
import { tabulate } from './arrays.js';
import { type Generated, generated } from './generated.js';
import { Random } from './random.js';

export type Triple<T = number> = readonly [east: T, north: T, up: T];

const AXES = ['east', 'north', 'up'] as const;
const UP = 2;
const DEGREE = Math.PI / 180;

/** SI units and radians. Thrust is per kilogram, and the pad is at the origin. */
export interface Descent {
  position: Triple;
  velocity: Triple;
  duration: number;
  gravity: number;
  /** A lit engine cannot throttle down to nothing. */
  leastThrust: number;
  mostThrust: number;
  /** The furthest that the thrust may lean from the vertical. */
  mostTilt: number;
  /** Seen from the pad, the lander stays this far above the horizon. */
  glideSlope: number;
}

/** The last minute of a descent to Mars, from a start that varies a little with the seed. */
export function marsDescent(seed = 0): Descent {
  const random = new Random(seed);
  const near = (value: number): number => value * random.uniform(0.95, 1.05);
  return {
    position: [near(-1500), near(200), near(1500)],
    velocity: [near(-15), near(10), near(-55)],
    duration: 65,
    gravity: 3.71,
    leastThrust: 2.6,
    mostThrust: 7,
    mostTilt: 45 * DEGREE,
    glideSlope: 20 * DEGREE,
  };
}

export interface Landing extends Generated {
  descent: Descent;
  /** The position at each of the steps + 1 instants, and the thrust held during each step. */
  flight(solution: Float64Array): { positions: Triple[]; thrusts: Triple[] };
}

/**
 * The landing with the least ∫‖thrust‖ dt, and so the least fuel: a long banded chain of small cones.
 * A floor on ‖thrust‖ is not convex, so it is put on a variable `burn` ≥ ‖thrust‖ instead.
 */
export function landing(steps: number, descent: Descent = marsDescent()): Landing {
  const dt = descent.duration / steps;
  const model = new Model();
  const vectors = (name: string, count: number) =>
    AXES.map((axis) => model.variable(`${name}.${axis}`, count));
  const position = vectors('position', steps + 1);
  const velocity = vectors('velocity', steps + 1);
  const thrust = vectors('thrust', steps);
  const burn = model.variable('burn', steps, { lb: descent.leastThrust, ub: descent.mostThrust });

  AXES.forEach((name, axis) => {
    const [r, v] = [position[axis], velocity[axis]];
    const acceleration = thrust[axis].minus(axis === UP ? descent.gravity : 0);
    const meanVelocity = v.slice(0, steps).plus(v.slice(1)).dividedBy(2);
    model.constrain(`start.${name}`, r.at(0).eq(descent.position[axis]));
    model.constrain(`startSpeed.${name}`, v.at(0).eq(descent.velocity[axis]));
    model.constrain(`acceleration.${name}`, diff(v).eq(acceleration.times(dt)));
    model.constrain(`motion.${name}`, diff(r).eq(meanVelocity.times(dt)));
    model.constrain(`onPad.${name}`, r.at(steps).eq(0));
    model.constrain(`atRest.${name}`, v.at(steps).eq(0));
  });

  const [east, north, height] = position.map((r) => r.slice(0, steps));
  const reach = height.dividedBy(Math.tan(descent.glideSlope));
  model.constrain('engine', rowNorms(columns(thrust)).le(burn));
  model.constrain('tilt', burn.times(Math.cos(descent.mostTilt)).le(thrust[UP]));
  model.constrain('glideSlope', rowNorms(columns([east, north])).le(reach));
  model.minimize(sum(burn).times(dt));

  return {
    ...generated(model),
    descent,
    flight: (x) => ({
      positions: readVectors(x, steps + 1),
      thrusts: readVectors(x.subarray(2 * AXES.length * (steps + 1)), steps),
    }),
  };
}

function readVectors(x: Float64Array, count: number): Triple[] {
  return tabulate(count, (k) => [x[k], x[count + k], x[2 * count + k]]);
}
