import { sparse, type SparseMatrix } from 'coneprog';
import {
  abs,
  columns,
  type Constraint,
  dot,
  type Expression,
  matmul,
  Model,
  quadOverLin,
  rowNorms,
  square,
  type VectorShape,
} from 'coneprog/model';
import { type Generated, generated } from '#models/generated';
import { type Network, randomNetwork } from './network.js';

type Vector = Expression<VectorShape>;

/** Per unit, at every bus. */
export const VOLTAGE = { lowest: 0.9, highest: 1.1 } as const;
/** In radians, between the ends of a line. */
export const WIDEST_ANGLE = Math.PI / 6;

/** The real and reactive power that enters each line at one of its ends. */
export interface Flows {
  real: Vector;
  reactive: Vector;
}

export interface MeshedGrid extends Generated {
  network: Network;
  voltageSquared: Vector;
  /** The real and imaginary parts of each line's V_from · conj(V_to). */
  product: { cos: Vector; sin: Vector };
  generation: Flows;
  flows: { from: Flows; to: Flows };
  /** Its duals are what one more unit of supply at each bus would save. */
  balance: Constraint<VectorShape>;
}

/**
 * The cheapest hour of supply for a meshed network: Jabr's (2006) cone relaxation of optimal power
 * flow, in which |V_from · conj(V_to)|² = |V_from|² |V_to|² becomes ≤. Its optimum is a lower bound on
 * the true cost. The quadratic costs are cones, or with `costs = 'H'` the objective's own squares.
 */
export function meshedGrid(busCount: number, seed = 0, costs: 'cones' | 'H' = 'cones'): MeshedGrid {
  const network = randomNetwork(busCount, seed);
  const { buses, generators, lines } = network;
  const column = <T, Key extends keyof T>(table: T[], key: Key): T[Key][] =>
    table.map((row) => row[key]);
  /** Adds up, at each bus, the things that stand there. */
  const incidence = (sites: number[]): SparseMatrix =>
    sparse(sites, [...sites.keys()], 1, busCount, sites.length);

  const model = new Model();
  const [least, most] = [VOLTAGE.lowest ** 2, VOLTAGE.highest ** 2];
  const mostSin = most * Math.sin(WIDEST_ANGLE);
  const voltageSquared = model.variable('voltageSquared', busCount, { lb: least, ub: most });
  const cos = model.variable('cos', lines.length, { lb: least * Math.cos(WIDEST_ANGLE), ub: most });
  const sin = model.variable('sin', lines.length, { lb: -mostSin, ub: mostSin });
  const reactiveCapacity = column(generators, 'reactiveCapacity');
  const generation = {
    real: model.variable('generation', generators.length, {
      lb: 0,
      ub: column(generators, 'capacity'),
    }),
    reactive: model.variable('reactiveGeneration', generators.length, {
      lb: reactiveCapacity.map((q) => -q),
      ub: reactiveCapacity,
    }),
  };

  // A line's series admittance is g − ib.
  const g = lines.map(({ resistance: r, reactance: x }) => r / (r * r + x * x));
  const b = lines.map(({ resistance: r, reactance: x }) => x / (r * r + x * x));
  const shunt = lines.map(({ charging }) => charging / 2);
  const flowsAt = (end: 'from' | 'to', lead: Vector): Flows => {
    const own = voltageSquared.pick(column(lines, end));
    const real = model.variable(`real.${end}`, lines.length);
    const reactive = model.variable(`reactive.${end}`, lines.length);
    const excess = own.minus(cos);
    model.constrain(`realFlow.${end}`, real.eq(excess.times(g).plus(lead.times(b))));
    model.constrain(
      `reactiveFlow.${end}`,
      reactive.eq(excess.times(b).minus(lead.times(g)).minus(own.times(shunt))),
    );
    model.constrain(
      `rating.${end}`,
      rowNorms(columns([real, reactive])).le(column(lines, 'rating')),
    );
    return { real, reactive };
  };
  const flows = { from: flowsAt('from', sin), to: flowsAt('to', sin.negated()) };

  model.constrain('angle', abs(sin).le(cos.times(Math.tan(WIDEST_ANGLE))));
  lines.forEach(({ from, to }, k) => {
    const leastFrom = quadOverLin([cos.at(k), sin.at(k)], voltageSquared.at(to));
    model.constrain(`product${k}`, leastFrom.le(voltageSquared.at(from)));
  });

  const balanceOf = (part: keyof Flows, loads: number[]): Constraint<VectorShape> => {
    const [from, to] = (['from', 'to'] as const).map((end) =>
      matmul(incidence(column(lines, end)), flows[end][part]),
    );
    const supply = matmul(incidence(column(generators, 'bus')), generation[part]);
    return model.constrain(`${part}Balance`, from.plus(to).plus(loads).eq(supply));
  };
  const balance = balanceOf('real', column(buses, 'load'));
  balanceOf('reactive', column(buses, 'reactiveLoad'));

  let squares = square(generation.real);
  if (costs === 'cones') {
    const limit = model.variable('generationSquared', generators.length);
    model.constrain('squares', squares.le(limit));
    squares = limit;
  }
  model.minimize(
    dot(column(generators, 'linearCost'), generation.real).plus(
      dot(column(generators, 'quadraticCost'), squares),
    ),
  );

  return {
    ...generated(model),
    network,
    voltageSquared,
    product: { cos, sin },
    generation,
    flows,
    balance,
  };
}
