import { columns, diff, dot, Model, rowNorms, stack, sumSquares } from '../model.js';
import { tabulate } from './arrays.js';
import { type Generated, generated } from './generated.js';
import { Random } from './random.js';

/** In m/s². */
export const GRAVITY = 9.807;

export type Point = readonly [x: number, y: number];

/** Masses joined by springs between two anchors, so with one more spring than masses. SI units. */
export interface Chain {
  masses: readonly number[];
  springs: readonly { stiffness: number; restLength: number }[];
  left: Point;
  right: Point;
}

export const FIVE_MASSES: Chain = {
  masses: [2, 1, 3, 2, 1],
  springs: [1, 0.5, 1, 2, 1, 0.5].map((restLength, i) => ({ stiffness: 40 * (i + 1), restLength })),
  left: [0, 5],
  right: [5, 4],
};

/** A chain of about the same weight, length and stiffness as `FIVE_MASSES`, in `count` pieces. */
export function randomChain(count: number, seed = 0): Chain {
  const random = new Random(seed);
  return {
    ...FIVE_MASSES,
    masses: tabulate(count, () => random.uniform(5, 15) / count),
    springs: tabulate(count + 1, () => ({
      stiffness: random.uniform(10, 30) * count,
      restLength: random.uniform(3, 9) / (count + 1),
    })),
  };
}

export interface Springs extends Generated {
  /** The left anchor, each mass, and the right anchor. */
  joints(solution: Float64Array): Point[];
}

/**
 * A chain hangs where its energy Σ mᵢ g yᵢ + ½ Σ kᵢ max(0, lengthᵢ − restᵢ)² is least.
 * The squares are one wide cone and not `H`, so that solvers without `H` can race on it.
 */
export function springs({ masses, springs, left, right }: Chain = FIVE_MASSES): Springs {
  const model = new Model();
  const count = masses.length;
  const x = model.variable('x', count);
  const y = model.variable('y', count);
  const stretch = model.variable('stretch', springs.length, { lb: 0 });
  const elasticEnergy = model.variable('elasticEnergy');

  const joints = columns([stack([left[0], x, right[0]]), stack([left[1], y, right[1]])]);
  const restLengths = springs.map(({ restLength }) => restLength);
  const roots = springs.map(({ stiffness }) => Math.sqrt(stiffness / 2));
  model.constrain('length', rowNorms(diff(joints)).le(stretch.plus(restLengths)));
  model.constrain('energy', sumSquares(stretch.times(roots)).le(elasticEnergy));
  model.minimize(dot(masses, y).times(GRAVITY).plus(elasticEnergy));

  return {
    ...generated(model),
    joints: (solution) => [
      left,
      ...tabulate(count, (i): Point => [solution[i], solution[count + i]]),
      right,
    ],
  };
}
