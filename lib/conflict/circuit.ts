// The rows of an irreducible linear conflict are a circuit: they have one dependence, which takes in
// all of them. So all but any one can hold with equality, and one factorisation gives every witness.
import { difference, Elimination } from './Elimination.js';
import type { Oracle } from './Oracle.js';
import { evaluate } from './rows.js';
import { coneOf, firstEntry, type System } from './System.js';

/** The second refines, which makes each row's error small beside its own terms (Skeel 1980). */
const PASSES = 2;

/** For each constraint of a circuit, a way to get the point where all the others hold with equality. */
export type Vertices = Map<number, () => Float64Array>;

/** Empty unless the constraints with weight are linear, and have just one dependence. */
export async function verticesOf(
  system: System,
  weights: Float64Array,
  oracle: Oracle,
): Promise<Vertices> {
  const { first, matrix, variable } = system;
  const lengthOf = (c: number): number => firstEntry(system, c + 1) - firstEntry(system, c);
  const support = [...weights.keys()].filter((c) => weights[c] > 0);
  const isTooMany = support.length > variable.length + 1;
  if (isTooMany || support.some((c) => !coneOf(system, c).isLinear)) return new Map();

  // Short rows first make the least fill.
  support.sort((a, b) => lengthOf(a) - lengthOf(b));
  const elimination = new Elimination(matrix, variable.length);
  for (const c of support) {
    elimination.add(first[c]);
    await oracle.pause();
    if (elimination.dependent.length > 1 || !oracle.hasTime) return new Map();
  }
  if (elimination.dependent.length === 0) return new Map();

  const [last] = elimination.dependent;
  const vertexWithout = (place: number): Float64Array => {
    const unit = elimination.forward(new Float64Array(support.length).fill(1, place, place + 1));
    let x: Float64Array = new Float64Array(variable.length);
    for (let pass = 0; pass < PASSES; pass++) {
      const { values } = evaluate(system, x);
      const residual = new Float64Array(support.length);
      support.forEach((c, k) => (residual[k] = k === place ? 0 : values[first[c]]));
      // The row that is left out gives way until the dependent row reads 0 = 0.
      const side = elimination.forward(residual);
      const shift = side[last] / unit[last];
      const step = elimination.backward(side.map((value, k) => difference(value, shift * unit[k])));
      x = x.map((value, j) => difference(value, step[j]));
    }
    return x;
  };
  return new Map(support.map((c, place) => [c, () => vertexWithout(place)]));
}
